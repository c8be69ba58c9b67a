# SPDX-License-Identifier: MIT
"""Sphinx settings for the manual; `make docs` builds it."""

project = "slvpu"
html_title = "slvpu"
html_theme = "alabaster"
html_show_copyright = False
highlight_language = "none"

# Option names keep their two hyphens.
smartquotes = False

man_pages = [
    ("command", "slvpu", "decode, check and inspect HEVC and VVC streams", "", 1),
    ("vm", "slvpu-vm", "run a command in a guest that has the slvpu decoder", "", 1),
    ("players", "slvpu-players", "play video on a V4L2 stateless decoder", "", 7),
    ("accelerator", "slvpu-accel", "the slvpu accelerator, a PCI device for QEMU", "", 1),
    ("limits", "slvpu-limits", "what slvpu decodes, and what it refuses", "", 7),
]
