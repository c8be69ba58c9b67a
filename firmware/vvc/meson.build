# SPDX-License-Identifier: MIT
firmware_sources += files(
  'dsp/dsp.c',
  'filter/alf.c',
  'filter/filter.c',
  'parse/alf.c',
  'parse/contexts.c',
  'parse/cu.c',
  'parse/edges.c',
  'parse/emit_inter.c',
  'parse/emit_intra.c',
  'parse/inspect.c',
  'parse/inter.c',
  'parse/intra.c',
  'parse/motion/mv_prediction.c',
  'parse/motion/sub_block_prediction.c',
  'parse/palette.c',
  'parse/qp.c',
  'parse/residual.c',
  'parse/residual_ts.c',
  'parse/slice.c',
  'parse/tree.c',
  'parse/tu.c',
  'picture.c',
  'reconstruct/affine.c',
  'reconstruct/cclm.c',
  'reconstruct/fetch.c',
  'reconstruct/inter.c',
  'reconstruct/reconstruct.c',
  'reconstruct/refined.c',
  'reconstruct/residual.c',
  'reconstruct/scaled.c',
  'runs.c',
  'slices.c',
  'tables/filters.c',
  'tables/lfnst.c',
  'tables/lmcs.c',
  'tables/mip.c',
  'tables/tables.c',
)

foreach family : ['alf', 'deblock', 'inter', 'intra', 'lmcs']
  portable_templates_16 += files('dsp' / family + '.c')
  x86_templates_16 += files('dsp/vector' / family + '.c')
endforeach
foreach family : ['bdof', 'dmvr']
  x86_templates_ymm += files('dsp/vector' / family + '.c')
endforeach
scalar_templates += files('parse/residual.c')
