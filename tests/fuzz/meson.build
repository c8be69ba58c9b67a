# SPDX-License-Identifier: MIT
targets = {
  'stream': [files('stream.c', 'checking_firmware.c'), libslvpu_dep],
  'job': [files('job.c'), firmware_dep],
}

make_job_seed = executable('make-job-seed', 'make_job_seed.c', targets['stream'][0],
  dependencies: libslvpu_dep)

seeds = {'stream': [], 'job': []}
foreach name : [
  'closed-gop', 'hdr10', 'low-delay', 'open-gop', 'rext-400', 'rext-422', 'rext-444', 'slices',
  'temporal-layers', 'tools',
]
  sample = files('../samples' / name + '.hevc')
  seed = custom_target(input: sample, output: name + '.jobs',
    command: [make_job_seed, '@INPUT@', '@OUTPUT@'])
  seeds = {'stream': seeds['stream'] + sample, 'job': seeds['job'] + seed}
endforeach

foreach name, target : targets
  replay = executable('replay-' + name, 'replay.c', target[0], dependencies: target[1])
  test('mutated ' + name, replay, args: ['150', seeds[name]], suite: 'fuzz', timeout: 300)
  if get_option('fuzz')
    executable('fuzz-' + name, target[0], dependencies: target[1], link_args: '-fsanitize=fuzzer')
  endif
endforeach
