# SPDX-License-Identifier: MIT
foreach name, link_args : {'device': [], 'memory': '-Wl,--wrap=posix_memalign,--wrap=realloc'}
  test(name,
    executable(name, name + '.c', 'guest.c', '../selftests/picture.c', link_with: board_lib,
      link_args: link_args, dependencies: [board_deps, cmocka_dep]),
    suite: ['board', 'threads'],
    timeout: 300,
  )
endforeach
test('sandbox',
  executable('sandbox', 'sandbox.c', c_args: accel_args, link_with: board_lib,
    dependencies: [board_deps, cmocka_dep]),
  suite: 'board',
)
test('headers',
  executable('headers', 'headers.c', link_with: board_lib, dependencies: [board_deps, jobs_dep]),
  suite: 'board',
  timeout: 300,
)
