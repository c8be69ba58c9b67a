# SPDX-License-Identifier: MIT
cli_sources = files(
  'container.c',
  'decode.c',
  'frames.c',
  'input.c',
  'libav.c',
  'main.c',
  'options.c',
  'output.c',
  'report.c',
  'y4m.c',
)

# Headers only: the command loads these libraries when it needs them.
cli_deps = [
  libslvpu_dep,
  dependency('dl'),
  dependency('libavformat').partial_dependency(compile_args: true, includes: true),
]
