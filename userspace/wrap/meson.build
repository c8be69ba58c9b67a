# SPDX-License-Identifier: MIT
adapter_sources = files(
  'adapter.c',
  'controls.c',
  'decoding.c',
  'events.c',
  'formats.c',
  'pack.c',
  'queue.c',
  'selection.c',
)
hook_sources = files('file_hooks.c', 'files.c', 'poll_hooks.c')
