# SPDX-License-Identifier: MIT
md_dep = dependency('libmd')

subdir('lib')
subdir('cli')
subdir('vm')
