# SPDX-License-Identifier: MIT
client_dep = declare_dependency(
  compile_args: '-DSAMPLES="@0@"'.format(meson.project_source_root() / 'tests/samples'),
  sources: 'client.c',
  dependencies: [libslvpu_dep, cmocka_dep],
)

foreach name : [
  'allocation', 'bits', 'decoder', 'drm_formats', 'hevc_syntax', 'interface', 'nal',
  'operation_points', 'sloppy', 'vvc_syntax',
]
  wrap = name == 'allocation' ? '-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc' : []
  test(name, executable(name, name + '.c', dependencies: client_dep, link_args: wrap),
    suite: name == 'decoder' ? ['library', 'threads'] : 'library',
    timeout: 300,
  )
endforeach

test('hevc_controls', executable('hevc_controls', 'hevc_controls.c', dependencies: jobs_dep),
  suite: 'library',
)

# Each public header compiles alone, as ISO C and as C++.
foreach compiler, language : {'cc': ['-xc', '-std=c11'], 'c++': ['-xc++', '-std=c++11']}
  program = find_program(compiler, required: false)
  if program.found()
    test('headers with ' + compiler, program, suite: 'library',
      args: [language, '-pedantic', '-Wall', '-Wextra', '-Werror', '-fsyntax-only', public_headers])
  else
    test('headers with ' + compiler, find_program('sh'), suite: 'library',
      args: ['-c', 'echo there is no @0@ on PATH; exit 77'.format(compiler)])
  endif
endforeach

# For tests/guest/library and tests/guest/habits.
foreach name : ['disguise', 'habits']
  shared_module(name, name + '.c', name_prefix: '', include_directories: root_include,
    dependencies: dependency('dl'))
endforeach
