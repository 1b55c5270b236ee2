"""Sphinx's settings for the manual, which `python run.py docs` builds. Nothing here needs the network."""

import re
from typing import Any

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.writers.html5 import HTML5Translator

import tftkit

project = "TFT course kit"
release = tftkit.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx_click"]
exclude_patterns = ["_build"]
smartquotes = False  # it would turn the two hyphens of an option into a dash

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4  # the same anchors as on GitHub

default_role = "literal"  # `name` in a docstring is code, as in Markdown
autodoc_typehints = "none"  # the docstrings give each type, with its unit
napoleon_google_docstring = False
napoleon_use_ivar = True
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"{project} {release}"
html_math_renderer = "mathml"
html_static_path = ["_static"]
html_css_files = ["manual.css"]
html_show_copyright = False
html_copy_source = False

CODE_OR_MARKUP = re.compile(r"(``.+?``|`.+?`)|([|*]|(?<=\w)_\b)")
SPHINX_CLICK_MARKUP = ("**Required**", ":options:", "| ")
BROKEN_METAVAR = re.compile(r"<(\w+=\].*?)>")


def write_mathml(writer: HTML5Translator, node: nodes.Element) -> None:
    """Write an equation as MathML, which browsers show without a script."""
    is_block = isinstance(node, nodes.math_block)
    mathml = convert(node.astext().replace("{aligned}", "{align*}"), display="block" if is_block else "inline")
    if unknown := re.findall(r"\\[a-zA-Z]+", mathml):
        logging.getLogger(__name__).warning("latex2mathml does not know %s", ", ".join(unknown), location=node)
    writer.body.append(f'<div class="math">{mathml}</div>' if is_block else mathml)
    raise nodes.SkipNode


def as_plain_text(line: str) -> str:
    """Docstrings and help texts are plain text, in which |VDS| and *.csv are not reStructuredText."""
    return CODE_OR_MARKUP.sub(lambda found: found[1] or "\\" + found[2], line)


def mend_docstring(app: Sphinx, kind: str, name: str, member: Any, options: Any, lines: list[str]) -> None:
    in_example = False
    for number, line in enumerate(lines):
        in_example = line.lstrip().startswith(">>>") or (in_example and bool(line.strip()))
        if not in_example:
            lines[number] = as_plain_text(line)


def mend_help(app: Sphinx, context: Any, lines: list[str]) -> None:
    for number, line in enumerate(lines):
        if line.startswith(".. option::"):  # sphinx-click drops the first bracket of [FILE=]V
            lines[number] = BROKEN_METAVAR.sub(r"<[\1>", line)
        elif not line.lstrip().startswith(SPHINX_CLICK_MARKUP):
            lines[number] = as_plain_text(line)


def leave_out_arguments(app: Sphinx, context: Any, lines: list[str]) -> None:
    """The usage line already names a command's arguments."""
    lines.clear()


def setup(app: Sphinx) -> None:
    app.add_html_math_renderer("mathml", (write_mathml, None), (write_mathml, None))
    app.connect("autodoc-process-docstring", mend_docstring, priority=100)  # before napoleon adds its own markup
    for part in ("description", "options", "epilog"):
        app.connect(f"sphinx-click-process-{part}", mend_help)
    app.connect("sphinx-click-process-arguments", leave_out_arguments)
