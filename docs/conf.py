"""Settings for Sphinx. `python start.py manual` builds the manual into build/manual, with no network."""

import sys
from pathlib import Path

from siteviz.version import VERSION

MACHINERY = Path(__file__).with_name("sphinx")
sys.path.insert(0, str(MACHINERY))

project, version, release = "siteviz", VERSION, VERSION
extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.napoleon",
    "sphinxarg.ext",
    "sphinx_gallery.gen_gallery",
    "siteviz_manual",
]
exclude_patterns = ["README.md", "examples", "sphinx"]  # index.md includes the first
templates_path = ["sphinx/templates"]
default_role = "py:obj"
highlight_language = "python"
smartquotes = False  # it would turn the -- of an option into a dash

myst_enable_extensions = ["dollarmath"]
myst_fence_as_directive = ["math"]  # GitHub's way to write an equation
myst_heading_anchors = 3

add_module_names = False
autodoc_typehints = "none"  # the docstrings give each argument's meaning and unit
autodoc_preserve_defaults = True
autodoc_member_order = "bysource"
napoleon_use_ivar = True
napoleon_custom_sections = [("Attributes", "params_style")]
toc_object_entries_show_parents = "hide"

sphinx_gallery_conf = {
    "examples_dirs": "examples",
    "gallery_dirs": "gallery",
    "filename_pattern": r"\.py$",
    "within_subsection_order": "FileNameSortKey",
    "image_scrapers": ("matplotlib", "siteviz_manual.save_charts"),
    "reset_modules": ("matplotlib", "siteviz_manual.shorten_warnings"),
    "run_stale_examples": True,  # the library may have changed, even if the example has not
    "capture_repr": (),
    "download_all_examples": False,
    "min_reported_time": 3600,
    "write_computation_times": False,
    "show_signature": False,
}

html_theme = "furo"
html_title = f"siteviz {VERSION}"
html_math_renderer = "mathml"
html_static_path = ["sphinx/manual.css"]
html_css_files = ["manual.css"]
html_search_scorer = str(MACHINERY / "search_scores.js")
html_copy_source = False
html_show_copyright = False
html_domain_indices = False
