# SPDX-License-Identifier: MIT
firmware_sources = files(
  'cpu.c',
  'firmware.c',
  'frame.c',
  'job.c',
  'pool.c',
  'scheduler.c',
  'unescape.c',
)

# What each instruction set lets the compiler use. cpu.c tests for the same features.
avx2_args = ['-mavx2', '-mbmi', '-mbmi2', '-mlzcnt', '-mmovbe', '-mpopcnt']
avx512_args = avx2_args + [
  '-mavx512bw', '-mavx512dq', '-mavx512vl', '-mavx512vbmi', '-mavx512vnni',
]
is_x86_64 = host_machine.cpu_family() == 'x86_64'

# Templates are compiled once for each entry: [variant, sources, compiler arguments].
firmware_variants = []

subdir('hevc')

variant_objects = []
foreach variant : firmware_variants
  variant_objects += static_library(variant[0], variant[1],
    c_args: ['-DVARIANT=' + variant[0]] + variant[2],
    include_directories: root_include,
    pic: true,
  ).extract_all_objects(recursive: false)
endforeach

firmware_lib = static_library('firmware', firmware_sources,
  objects: variant_objects,
  include_directories: root_include,
  dependencies: threads_dep,
  pic: true,
)
firmware_dep = declare_dependency(
  link_with: firmware_lib,
  include_directories: root_include,
  dependencies: threads_dep,
)
