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

install_data('fluster/slvpu_fluster.py', install_dir: get_option('datadir') / 'slvpu')
