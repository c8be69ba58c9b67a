# SPDX-License-Identifier: MIT
va_sources = files(
  'buffers.c',
  'configs.c',
  'contexts.c',
  'driver.c',
  'hevc.c',
  'images.c',
  'objects.c',
  'samples.c',
  'surfaces.c',
  'unsupported.c',
)

# libva calls the driver, never the other way.
va_headers_dep = dependency('libva').partial_dependency(compile_args: true, includes: true)
