# SPDX-License-Identifier: MIT
foreach name : ['fields', 'findings']
  test(name,
    executable(name, name + '.c', 'requests.c', link_with: board_lib,
      dependencies: [board_deps, jobs_dep]),
    suite: 'audit',
    timeout: 600,
  )
endforeach
executable('client', 'client.c', 'pictures.c', '../selftests/client.c', '../selftests/picture.c',
  dependencies: jobs_dep)
