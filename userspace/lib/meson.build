# SPDX-License-Identifier: MIT
libslvpu_sources = files(
  'bits.c',
  'buffer.c',
  'codec.c',
  'decoder.c',
  'dpb.c',
  'embedded.c',
  'frame.c',
  'frontend.c',
  'hash.c',
  'hevc/codec.c',
  'hevc/decode.c',
  'hevc/hrd.c',
  'hevc/params.c',
  'hevc/pps.c',
  'hevc/profile.c',
  'hevc/refs.c',
  'hevc/scaling_list.c',
  'hevc/slice.c',
  'hevc/sps.c',
  'hevc/st_rps.c',
  'hevc/vps.c',
  'hevc/vui.c',
  'log.c',
  'nal.c',
  'picture.c',
  'sei.c',
)

libslvpu = both_libraries('slvpu', libslvpu_sources,
  c_args: '-DSLVPU_VERSION="@0@"'.format(meson.project_version()),
  dependencies: [firmware_dep, md_dep],
  version: meson.project_version(),
)

# The command and the tests link the static library: it starts faster, and hides nothing from tests.
libslvpu_dep = declare_dependency(
  link_with: libslvpu.get_static_lib(),
  dependencies: [firmware_dep, md_dep],
)
