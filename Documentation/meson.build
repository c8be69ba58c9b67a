# SPDX-License-Identifier: MIT
executable('dmabuf', 'examples/dmabuf.c', dependencies: libslvpu_public_dep)

sphinx = find_program('sphinx-build', required: get_option('man'))
if sphinx.found()
  custom_target('man pages',
    input: ['conf.py', 'command.rst', 'vm.rst', 'players.rst', 'accelerator.rst', 'limits.rst'],
    output: ['slvpu.1', 'slvpu-vm.1', 'slvpu-players.7', 'slvpu-accel.1', 'slvpu-limits.7'],
    command: [sphinx, '-q', '-b', 'man', '-D', 'version=' + meson.project_version(),
              '-d', '@PRIVATE_DIR@', '@CURRENT_SOURCE_DIR@', '@OUTDIR@'],
    install: true,
    install_dir: [get_option('mandir') / 'man1', get_option('mandir') / 'man1',
                  get_option('mandir') / 'man7', get_option('mandir') / 'man1',
                  get_option('mandir') / 'man7'],
  )
endif
