# SPDX-License-Identifier: MIT
test('adapter',
  executable('adapter', 'adapter.c', 'stateful.c', adapter_sources, dependencies: client_dep),
  suite: ['players', 'threads'],
  timeout: 300,
)

test('va_hevc',
  executable('va_hevc', 'va_hevc.c', va_hevc_sources, dependencies: [jobs_dep, va_headers_dep]),
  suite: 'players',
)

# These need a device, so scripts in tests/guest run them.
executable('buffers', 'buffers.c', dependencies: client_dep)
executable('packed', 'packed.c', dependencies: client_dep)
executable('waits', 'waits.c')
executable('va', 'va.c', dependencies: [client_dep, dependency('libva-drm')])
