# SPDX-License-Identifier: MIT
client_dep = declare_dependency(
  compile_args: '-DSAMPLES="@0@"'.format(meson.project_source_root() / 'tests/samples'),
  sources: 'client.c',
  dependencies: [libslvpu_dep, cmocka_dep],
)

foreach name : ['allocation', 'bits', 'decoder', 'hevc_syntax', 'nal', 'operation_points', 'vvc_syntax']
  wrap = name == 'allocation' ? '-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc' : []
  test(name, executable(name, name + '.c', dependencies: client_dep, link_args: wrap),
    suite: name == 'decoder' ? ['library', 'threads'] : 'library',
    timeout: 300,
  )
endforeach

# For tests/guest/library.
shared_module('disguise', 'disguise.c', name_prefix: '', include_directories: root_include,
  dependencies: dependency('dl'))
