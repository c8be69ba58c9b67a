# SPDX-License-Identifier: MIT
install_headers(
  'slvpu-accel.h',
  'slvpu-controls.h',
  'slvpu-errors.h',
  'slvpu-formats.h',
  'slvpu-hevc-range.h',
  'slvpu-hevc-rps.h',
  'slvpu-hevc-vps.h',
  'slvpu-vvc-vps.h',
  'slvpu-vvc.h',
  subdir: 'slvpu',
)
