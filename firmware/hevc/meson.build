# SPDX-License-Identifier: MIT
firmware_sources += files(
  'contexts.c',
  'dsp.c',
  'dsp/transform.c',
  'edges.c',
  'filter.c',
  'inspect.c',
  'lossless_deblock.c',
  'mv_prediction.c',
  'parse_cu.c',
  'parse_inter.c',
  'parse_intra.c',
  'parse_residual.c',
  'parse_sao.c',
  'parse_slice.c',
  'parse_tu.c',
  'picture.c',
  'predict_inter.c',
  'reconstruct.c',
  'residual.c',
  'slices.c',
  'tables.c',
)

portable = []
vector = []
foreach family : ['deblock', 'intra', 'mc', 'residual', 'sao']
  portable += files('dsp' / family + '.c')
  vector += files('x86' / family + '.c')
endforeach

firmware_variants += [['wide_c', portable, ['-DSAMPLE_BITS=16', '-DWIDE']]]
foreach bits : ['8', '16']
  args = ['-DSAMPLE_BITS=' + bits]
  firmware_variants += [[bits + '_c', portable, args]]
  if is_x86_64
    firmware_variants += [
      [bits + '_xmm', vector, args + avx2_args + ['-DVEC_BITS=128']],
      [bits + '_ymm', vector, args + avx2_args + ['-DVEC_BITS=256']],
      [bits + '_zmm', vector, args + avx512_args + ['-DVEC_BITS=512']],
    ]
  endif
endforeach
if is_x86_64
  firmware_variants += [['avx2', files('parse_residual.c'), avx2_args]]
endif
