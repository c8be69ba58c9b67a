# SPDX-License-Identifier: MIT
firmware_sources += files(
  'alf.c',
  'contexts.c',
  'dsp.c',
  'edges.c',
  'emit_inter.c',
  'emit_intra.c',
  'fetch.c',
  'filter.c',
  'inspect.c',
  'lmcs.c',
  'mv_prediction.c',
  'parse_alf.c',
  'parse_cu.c',
  'parse_inter.c',
  'parse_intra.c',
  'parse_palette.c',
  'parse_residual.c',
  'parse_residual_ts.c',
  'parse_slice.c',
  'parse_tree.c',
  'parse_tu.c',
  'picture.c',
  'predict_affine.c',
  'predict_from_luma.c',
  'predict_inter.c',
  'predict_refined.c',
  'predict_scaled.c',
  'qp.c',
  'reconstruct.c',
  'residual.c',
  'runs.c',
  'slices.c',
  'sub_block_prediction.c',
  'tables.c',
  'tables_filters.c',
  'tables_lfnst.c',
  'tables_mip.c',
)

foreach family : ['alf', 'deblock', 'inter', 'intra', 'lmcs']
  portable_templates_16 += files('dsp' / family + '.c')
  x86_templates_16 += files('x86' / family + '.c')
endforeach
foreach family : ['bdof', 'dmvr']
  x86_templates_ymm += files('x86' / family + '.c')
endforeach
scalar_templates += files('parse_residual.c')
