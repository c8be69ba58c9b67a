# SPDX-License-Identifier: MIT
va_hevc_sources = files('hevc.c', 'hevc_headers.c', 'hevc_sets.c')
va_sources = va_hevc_sources + files(
  'buffers.c',
  'configs.c',
  'contexts.c',
  'driver.c',
  'images.c',
  'objects.c',
  'samples.c',
  'surfaces.c',
  'unsupported.c',
)

# libva calls the driver, never the other way.
va_headers_dep = dependency('libva').partial_dependency(compile_args: true, includes: true)
