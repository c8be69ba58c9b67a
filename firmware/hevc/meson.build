# SPDX-License-Identifier: MIT
firmware_sources += files(
  'dsp/dsp.c',
  'filter/filter.c',
  'filter/lossless_deblock.c',
  'parse/contexts.c',
  'parse/cu.c',
  'parse/edges.c',
  'parse/inspect.c',
  'parse/inter.c',
  'parse/intra.c',
  'parse/mv_prediction.c',
  'parse/residual.c',
  'parse/slice.c',
  'parse/tu.c',
  'picture.c',
  'reconstruct/inter.c',
  'reconstruct/reconstruct.c',
  'reconstruct/residual.c',
  'reconstruct/wide_transform.c',
  'slices.c',
  'tables/tables.c',
)

portable_templates += files('dsp/deblock.c', 'dsp/intra.c')
x86_templates += files('dsp/vector/deblock.c', 'dsp/vector/intra.c')
scalar_templates += files('parse/residual.c')
