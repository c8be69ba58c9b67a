# SPDX-License-Identifier: MIT
foreach name : ['bitstream', 'intra_mpm', 'jobs', 'lossless_deblock']
  test(name,
    executable(name, name + '.c', dependencies: [firmware_dep, dependency('cmocka')]),
    suite: 'firmware',
    timeout: 300,
  )
endforeach
