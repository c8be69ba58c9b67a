# SPDX-License-Identifier: MIT
cli_sources += files('convert.c', 'keys.c', 'kms.c', 'play.c', 'screen.c', 'timeline.c')
cli_deps += dependency('libswscale').partial_dependency(compile_args: true, includes: true)
