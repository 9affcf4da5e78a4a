"""Sphinx's settings. The pages are Markdown, and the API reference comes from the docstrings."""

import robustfast

project, release = "robustfast", robustfast.__version__
extensions = ["myst_parser", "numpydoc", "sphinx.ext.autodoc"]
exclude_patterns = ["_build"]
html_theme = "furo"

default_role = "py:obj"
myst_heading_anchors = 3
autodoc_default_options = {"inherited-members": "BaseException, tuple"}
autodoc_typehints = "none"  # the docstrings give the types in words
numpydoc_show_class_members = False
