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
hook_sources = files(
  'epoll_hooks.c',
  'file_hooks.c',
  'files.c',
  'interests.c',
  'poll_hooks.c',
  'time32.c',
)
# Time has 64 bits inside the adapter, whatever the system's default: see time32.c.
hook_args = ['-D_TIME_BITS=64']
