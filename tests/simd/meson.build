# SPDX-License-Identifier: MIT
check_simd = executable('check-simd', 'common.c', 'harness.c', 'hevc.c', 'vvc.c',
  dependencies: firmware_dep,
)
test('simd', check_simd, protocol: 'tap', suite: 'firmware', timeout: 600)
