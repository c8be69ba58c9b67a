# SPDX-License-Identifier: MIT
drm_dep = dependency('libdrm', include_type: 'system')
md_dep = dependency('libmd')

subdir('lib')
subdir('include')
subdir('cli')
subdir('play')
subdir('va')
subdir('vm')
subdir('wrap')
