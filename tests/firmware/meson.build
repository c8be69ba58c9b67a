# SPDX-License-Identifier: MIT
foreach name : [
  'averaged_merge', 'bitstream', 'intra_mpm', 'jobs', 'layouts', 'lossless_deblock',
  'planar_mpm', 'vvc_boundaries', 'vvc_scaled',
]
  test(name,
    executable(name, name + '.c', dependencies: [firmware_dep, dependency('cmocka')]),
    suite: 'firmware',
    timeout: 300,
  )
endforeach
