# SPDX-License-Identifier: MIT
"""Sphinx settings for the manual; `make docs` builds it."""

project = "slvpu"
html_title = "slvpu"
html_theme = "alabaster"
html_show_copyright = False
highlight_language = "none"

# Option names keep their two hyphens.
smartquotes = False
