# SPDX-License-Identifier: MIT
firmware_sources += files(
  'contexts.c',
  'dsp.c',
  'edges.c',
  'filter.c',
  'inspect.c',
  'lossless_deblock.c',
  'mv_prediction.c',
  'parse_cu.c',
  'parse_inter.c',
  'parse_intra.c',
  'parse_residual.c',
  'parse_slice.c',
  'parse_tu.c',
  'picture.c',
  'predict_inter.c',
  'reconstruct.c',
  'residual.c',
  'slices.c',
  'tables.c',
  'wide_transform.c',
)

portable_templates += files('dsp/deblock.c', 'dsp/intra.c')
x86_templates += files('x86/deblock.c', 'x86/intra.c')
scalar_templates += files('parse_residual.c')
