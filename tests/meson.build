# SPDX-License-Identifier: MIT
subdir('firmware')
subdir('simd')
