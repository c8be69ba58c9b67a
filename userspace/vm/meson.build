# SPDX-License-Identifier: MIT
cli_sources += files('channel.c', 'machine.c', 'screenshot.c', 'vm.c')
cli_deps += declare_dependency(
  compile_args: '-DVM_SCRIPTS="@0@"'.format(meson.current_source_dir()),
  dependencies: threads_dep,
)

guest_init_sources = files('channel.c', 'init.c')
