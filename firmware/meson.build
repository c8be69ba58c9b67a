# SPDX-License-Identifier: MIT
firmware_sources = files(
  'common/commands.c',
  'common/dsp/dsp.c',
  'common/inspector.c',
  'common/plane.c',
  'common/sao.c',
  'common/slice_data.c',
  'common/transform.c',
  'headers/bits.c',
  'headers/hevc/lists.c',
  'headers/hevc/rps.c',
  'headers/hevc/slice.c',
  'headers/hevc/tiles.c',
  'headers/syntax.c',
  'headers/vvc/active.c',
  'headers/vvc/aps.c',
  'headers/vvc/layout.c',
  'headers/vvc/picture_header.c',
  'headers/vvc/pps.c',
  'headers/vvc/profile.c',
  'headers/vvc/rpl.c',
  'headers/vvc/slice.c',
  'headers/vvc/sps.c',
  'layouts/read.c',
  'layouts/unpack.c',
  'layouts/write.c',
  'runtime/cpu.c',
  'runtime/frame.c',
  'runtime/job.c',
  'runtime/pool.c',
  'runtime/scheduler.c',
  'runtime/session.c',
)

# What each instruction set lets the compiler use. cpu.c tests for the same features.
avx2_args = ['-mavx2', '-mbmi', '-mbmi2', '-mlzcnt', '-mmovbe', '-mpopcnt']
avx512_args = avx2_args + [
  '-mavx512bw', '-mavx512dq', '-mavx512vl', '-mavx512vbmi', '-mavx512vnni',
]
is_x86_64 = host_machine.cpu_family() == 'x86_64'

# Templates are compiled once for each kind of sample, and vector ones for each width of vector too.
portable_templates = files('common/dsp/mc.c', 'common/dsp/residual.c', 'common/dsp/sao.c')
x86_templates = files(
  'common/dsp/vector/mc.c',
  'common/dsp/vector/residual.c',
  'common/dsp/vector/sao.c',
)
# Those that only take 16-bit samples.
portable_templates_16 = []
x86_templates_16 = []
# Those whose blocks are exactly one 256-bit vector wide.
x86_templates_ymm = []
# Ordinary sources, which gain from being compiled again for newer CPUs.
scalar_templates = files('layouts/unpack.c')

subdir('hevc')
subdir('vvc')

# Each is [name, sources, compiler arguments].
firmware_variants = [['wide_c', portable_templates, ['-DSAMPLE_BITS=16', '-DWIDE']]]
foreach bits : ['8', '16']
  args = ['-DSAMPLE_BITS=' + bits]
  portable = portable_templates + (bits == '16' ? portable_templates_16 : [])
  vector = x86_templates + (bits == '16' ? x86_templates_16 : [])
  firmware_variants += [[bits + '_c', portable, args]]
  if is_x86_64
    firmware_variants += [
      [bits + '_xmm', vector, args + avx2_args + ['-DVEC_BITS=128']],
      [bits + '_ymm', vector + (bits == '16' ? x86_templates_ymm : []), args + avx2_args + ['-DVEC_BITS=256']],
      [bits + '_zmm', vector, args + avx512_args + ['-DVEC_BITS=512']],
    ]
  endif
endforeach
if is_x86_64
  firmware_variants += [['avx2', scalar_templates, avx2_args]]
endif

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
