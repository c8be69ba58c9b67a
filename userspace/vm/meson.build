# SPDX-License-Identifier: MIT
cli_sources += files(
  'channel.c', 'machine.c', 'monitor.c', 'process.c', 'qemu.c', 'screenshot.c', 'vm.c', 'watch.c',
)
cli_deps += threads_dep

guest_init_sources = files('channel.c', 'init.c')

# The scripts build the driver for the guest's kernel, so they go into a copy of its part of the tree.
guest_tree = get_option('datadir') / 'slvpu'
install_data('apt.sh', 'boot-files', 'build-module', 'cache.sh', 'debug.config', 'kernel-cache',
  'own-kernel', 'require', install_dir: guest_tree / 'userspace/vm')
install_data('../../Kbuild', install_dir: guest_tree)
install_subdir('../../driver', install_dir: guest_tree)
install_subdir('../../firmware/rules', install_dir: guest_tree / 'firmware')
install_subdir('../../uapi', install_dir: guest_tree, exclude_files: 'meson.build')
install_subdir('../../tests/kunit', install_dir: guest_tree / 'tests')
