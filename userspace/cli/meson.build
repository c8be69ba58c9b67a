# SPDX-License-Identifier: MIT
cli_sources = files(
  'canvas.c',
  'check.c',
  'container.c',
  'decode.c',
  'devices.c',
  'draw.c',
  'extract.c',
  'frames.c',
  'info.c',
  'input.c',
  'inspect.c',
  'libav.c',
  'main.c',
  'mp4.c',
  'names.c',
  'options.c',
  'output.c',
  'report.c',
  'scan.c',
  'wrap.c',
  'y4m.c',
)

cli_deps = [
  libslvpu_dep,
  dependency('json-c'),
  dependency('dl'),
  # Headers only: the command loads these libraries when it needs them.
  dependency('cairo', include_type: 'system').partial_dependency(compile_args: true, includes: true),
  dependency('libavformat').partial_dependency(compile_args: true, includes: true),
]
