# SPDX-License-Identifier: MIT
board_deps = [firmware_dep, dependency('libseccomp'), cc.find_library('m')]
board_lib = static_library('board',
  'annex_b.c',
  'audit/audit.c',
  'audit/calls.c',
  'audit/fields.c',
  'audit/findings.c',
  'audit/hevc.c',
  'audit/hevc_fields.c',
  'audit/hevc_places.c',
  'audit/hevc_references.c',
  'audit/pictures.c',
  'audit/request.c',
  'audit/units.c',
  'audit/vvc.c',
  'audit/vvc_fields.c',
  'audit/vvc_sets.c',
  'device.c',
  'dma.c',
  'gather.c',
  'hevc.c',
  'hevc_headers.c',
  'hevc_places.c',
  'output.c',
  'rgb.c',
  'sandbox.c',
  'session.c',
  'vvc.c',
  dependencies: board_deps,
)

accel_sources = files('bus.c', 'main.c')
accel_args = '-DBOARD_SANITIZED=@0@'.format((get_option('b_sanitize') != 'none').to_int())
