# SPDX-License-Identifier: MIT
cli_sources = files(
  'canvas.c',
  'check.c',
  'codecs.c',
  'container.c',
  'decode.c',
  'detect.c',
  'devices.c',
  'draw.c',
  'extract.c',
  'frames.c',
  'info.c',
  'input.c',
  'inspect.c',
  'libav.c',
  'location.c',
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

install_args = []
foreach name : ['prefix', 'bindir', 'libdir', 'libexecdir', 'datadir']
  install_args += '-DINSTALL_@0@="@1@"'.format(name.to_upper(), get_option(name))
endforeach

install_data('completion.bash', rename: 'slvpu',
  install_dir: get_option('datadir') / 'bash-completion/completions')

cli_deps = [
  declare_dependency(compile_args: install_args),
  libslvpu_dep,
  dependency('json-c'),
  dependency('dl'),
  # Headers only: the command loads these libraries when it needs them.
  dependency('cairo', include_type: 'system').partial_dependency(compile_args: true, includes: true),
  dependency('libavformat').partial_dependency(compile_args: true, includes: true),
]
