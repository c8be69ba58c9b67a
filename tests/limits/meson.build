# SPDX-License-Identifier: MIT
executable('spot-check', 'spot_check.c', dependencies: [libslvpu_dep, dependency('libmd')])
