# SPDX-License-Identifier: MIT
cmocka_dep = dependency('cmocka', required: get_option('tests'))
if not cmocka_dep.found()
  subdir_done()
endif

add_test_setup('tap', env: ['CMOCKA_MESSAGE_OUTPUT=TAP'], is_default: true)

jobs_dep = declare_dependency(
  compile_args: '-DSOURCE_ROOT="@0@"'.format(meson.project_source_root()),
  sources: 'lib/jobs.c',
  dependencies: [libslvpu_dep, cmocka_dep],
)

subdir('board')
subdir('audit')
subdir('firmware')
subdir('simd')
subdir('fuzz')
subdir('lib')
subdir('limits')
subdir('players')
