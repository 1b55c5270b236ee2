"""The templates of the HTML pages, and the filters that they use."""

from urllib.parse import quote

from jinja2 import Environment, PackageLoader
from markupsafe import Markup

from tftkit.checks.report import as_html

from .typeset import typeset


def _signed(points: float) -> str:
    return f"{points:+g}".replace("-", "−", 1) if points < 0 else f"+{points:g}"


PAGES = Environment(loader=PackageLoader(__package__), autoescape=True, trim_blocks=True, lstrip_blocks=True)
PAGES.filters |= {
    "prose": lambda text: Markup(as_html(text)),
    "points": "{:g}".format,
    "signed": _signed,
    "link": quote,
    "typeset": typeset,
}
