# SPDX-License-Identifier: MIT
cli_sources = files(
  'codecs.c',
  'commands/check.c',
  'commands/decode.c',
  'commands/devices.c',
  'commands/extract.c',
  'commands/info.c',
  'commands/inspect.c',
  'commands/wrap.c',
  'input/container.c',
  'input/demuxer.c',
  'input/detect.c',
  'input/frames.c',
  'input/input.c',
  'input/libav.c',
  'input/mp4.c',
  'input/queue.c',
  'input/rate.c',
  'input/scan.c',
  'input/tracks.c',
  'input/ts.c',
  'location.c',
  'main.c',
  'names.c',
  'options.c',
  'output/canvas.c',
  'output/draw.c',
  'output/output.c',
  'output/y4m.c',
  'report.c',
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
