# SPDX-License-Identifier: MIT
test('device',
  executable('device', 'device.c', '../selftests/picture.c', link_with: board_lib,
    dependencies: [board_deps, cmocka_dep]),
  suite: ['board', 'threads'],
  timeout: 300,
)
test('sandbox',
  executable('sandbox', 'sandbox.c', c_args: accel_args, link_with: board_lib,
    dependencies: [board_deps, cmocka_dep]),
  suite: 'board',
)
