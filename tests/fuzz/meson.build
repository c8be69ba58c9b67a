# SPDX-License-Identifier: MIT
codecs = files('hevc.c', 'vvc.c')
targets = {
  'stream': [files('stream.c', 'checking_firmware.c') + codecs, libslvpu_dep],
  'job': [files('job.c', 'job_input.c') + codecs, firmware_dep],
}

make_job_seed = executable('make-job-seed', 'make_job_seed.c', targets['stream'][0],
  dependencies: libslvpu_dep)

seeds = {'stream': [], 'job': []}
foreach name : [
  'closed-gop.hevc', 'hdr10.hevc', 'low-delay.hevc', 'open-gop.hevc', 'rext-400.hevc',
  'rext-422.hevc', 'rext-444.hevc', 'slices.hevc', 'temporal-layers.hevc', 'tools.hevc',
  'grey.266', 'low-delay.266', 'random-access.266', 'resampling.266', 'screen.266', 'tiles.266',
  'tools.266',
]
  sample = files('../samples' / name)
  seed = custom_target(input: sample, output: name + '.jobs', build_by_default: true,
    command: [make_job_seed, '@INPUT@', '@OUTPUT@'])
  seeds = {'stream': seeds['stream'] + sample, 'job': seeds['job'] + seed}
endforeach

# What the fuzzer has found. Each needs the sanitizers to show its fault.
seeds = {'stream': seeds['stream'], 'job': seeds['job'] + files('findings/block-copy-ahead.jobs')}

foreach name, target : targets
  replay = executable('replay-' + name, 'replay.c', target[0], dependencies: target[1])
  test('mutated ' + name, replay, args: ['150', seeds[name]], suite: 'fuzz', timeout: 300)
  if get_option('fuzz')
    executable('fuzz-' + name, target[0], name == 'job' ? 'job_mutator.c' : [],
      dependencies: target[1], link_args: '-fsanitize=fuzzer')
  endif
endforeach
