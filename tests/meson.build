# SPDX-License-Identifier: MIT
cmocka_dep = dependency('cmocka', required: get_option('tests'))
if not cmocka_dep.found()
  subdir_done()
endif

add_test_setup('tap', env: ['CMOCKA_MESSAGE_OUTPUT=TAP'], is_default: true)

subdir('board')
subdir('firmware')
subdir('simd')
subdir('fuzz')
subdir('lib')
subdir('limits')
subdir('players')
