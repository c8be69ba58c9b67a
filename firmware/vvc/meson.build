# SPDX-License-Identifier: MIT
firmware_sources += files('tables_filters.c')
