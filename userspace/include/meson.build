# SPDX-License-Identifier: MIT
public_headers = files(
  'slvpu.h', 'slvpu-buffers.h', 'slvpu-coding.h', 'slvpu-devices.h', 'slvpu-stream.h',
)
install_headers(public_headers)

import('pkgconfig').generate(
  name: 'slvpu',
  description: 'Decodes HEVC and VVC, on a V4L2 stateless decoder or in the calling process',
  libraries: ['-L${libdir}', '-lslvpu'],
)

# What a program outside this tree has.
libslvpu_public_dep = declare_dependency(link_with: libslvpu,
  include_directories: include_directories('.'))
