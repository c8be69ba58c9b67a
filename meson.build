# SPDX-License-Identifier: MIT
project('slvpu', 'c',
  version: '1.0.0',
  license: ['MIT', 'GPL-2.0-only'],
  meson_version: '>= 1.0',
  default_options: ['c_std=gnu11', 'buildtype=release', 'debug=true', 'warning_level=2'],
)

cc = meson.get_compiler('c')
add_project_arguments('-D_GNU_SOURCE', '-D_FILE_OFFSET_BITS=64', language: 'c')
add_project_arguments(
  cc.get_supported_arguments(
    '-Wmissing-prototypes', '-Wshadow', '-Wvla', '-Wno-sign-compare', '-Wno-unused-parameter',
    '-fno-strict-aliasing', '-fvisibility=hidden',
  ),
  language: 'c',
)
if host_machine.cpu_family() == 'x86'
  # Without SSE, GCC warns of every function that takes a vector, though none is called from outside.
  add_project_arguments(cc.get_supported_arguments('-Wno-psabi'), language: 'c')
endif
if get_option('fuzz')
  # Tracing each comparison would make the loops over samples several times slower.
  add_project_arguments('-fsanitize=fuzzer-no-link', '-fno-sanitize-coverage=trace-cmp,stack-depth',
    language: 'c')
endif

if not cc.has_member('struct v4l2_ctrl_hevc_decode_params', 'num_delta_pocs_of_ref_rps_idx',
    prefix: '#include <linux/videodev2.h>')
  error('The kernel headers are too old. They must be those of Linux 6.5, or of a recent 6.1.')
endif

# Includes name their layer: "uapi/...", "firmware/...", "userspace/...".
root_include = include_directories('.')
threads_dep = dependency('threads')

subdir('uapi')
subdir('firmware')
subdir('firmware/board')
subdir('userspace')

# These are built here so that they lie side by side, where userspace/cli/location.c looks first.
slvpu = executable('slvpu', cli_sources, dependencies: cli_deps, install: true)
slvpu_accel = executable('slvpu-accel', accel_sources, c_args: accel_args, link_with: board_lib,
  dependencies: board_deps, install: true)
# It runs before the guest has any library.
executable('slvpu-init', guest_init_sources, include_directories: root_include,
  link_args: '-static', override_options: ['b_sanitize=none'],
  install: true, install_dir: get_option('libexecdir') / 'slvpu')
# These are loaded into other people's programs, and show them nothing of libslvpu.
plugin_link_args = ['-Wl,--exclude-libs,ALL']
shared_library('slvpu-wrap', adapter_sources, hook_sources, c_args: hook_args,
  dependencies: [libslvpu_dep, dependency('dl')], link_args: plugin_link_args,
  install: true, install_dir: get_option('libdir') / 'slvpu')
shared_library('slvpu_drv_video', va_sources, name_prefix: '',
  dependencies: [libslvpu_dep, va_headers_dep], link_args: plugin_link_args,
  install: true, install_dir: get_option('libdir') / 'dri')
custom_target(output: 'vm', build_by_default: true,
  command: ['ln', '-sfnr', meson.project_source_root() / 'userspace/vm', '@OUTPUT@'])

# The command again, timing its tasks for the benchmark.
executable('slvpu-stages', 'tests/bench/stages.c', objects: slvpu.extract_objects(cli_sources),
  dependencies: cli_deps, link_args: '-Wl,--wrap=job_run')
executable('slvpu-layouts', 'tests/bench/layouts.c', dependencies: libslvpu_dep)

subdir('Documentation')
subdir('tests')
