"""Sphinx's settings for the manual. The pages are plain Markdown; `_site/` adds what only the site has."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent / "_site"))

project = "spectaq"
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "generated", "mathml"]
exclude_patterns = ["_site"]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4

default_role = "literal"  # so that a docstring's `name` is code, as in Markdown
add_module_names = False
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # each docstring says in words what its arguments may be
napoleon_numpy_docstring = False
napoleon_custom_sections = [("Attributes", "params_style")]
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = "spectaq"
html_math_renderer = "mathml"
html_static_path = ["_site/manual.css"]
html_css_files = ["manual.css"]
html_copy_source = False
html_show_copyright = False
