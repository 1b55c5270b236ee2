"""Markdown and LaTeX as HTML that needs no script or network, and in which a student's text can do nothing."""

import contextlib
import re
from collections.abc import Mapping
from functools import lru_cache
from html import escape, unescape
from typing import Any
from urllib.parse import unquote
from xml.etree import ElementTree

import nh3
from latex2mathml.converter import convert_to_element
from markupsafe import Markup
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

TYPED_TAGS = "b br code em i li ol p s strong sub sup table tbody td th thead tr u ul"  # obeyed when typed as HTML
MARKDOWN_TAGS = "blockquote dd del dl dt h4 hr img pre"
MATH_TAGS = (
    "math menclose mfrac mi mn mo mover mpadded mroot mrow mspace msqrt mstyle msub msubsup msup "
    "mtable mtd mtext mtr munder munderover"
)
MATH_ATTRIBUTES = "accent display displaystyle fence form linethickness mathvariant movablelimits stretchy"
TAGS = set(f"{TYPED_TAGS} {MARKDOWN_TAGS} {MATH_TAGS}".split())
ATTRIBUTES = {tag: set(MATH_ATTRIBUTES.split()) for tag in MATH_TAGS.split()}
ATTRIBUTES |= {"img": {"src", "alt"}, "ol": {"start"}, "mspace": {"width"}}
ESCAPED_TAG = re.compile(rf"&lt;(/?(?:{'|'.join(TYPED_TAGS.split())}) ?/?)&gt;", re.IGNORECASE)
PICTURE_URI = re.compile(r"data:image/(png|jpeg);base64,[A-Za-z0-9+/=]+")
MACRO = re.compile(r"\\(def|(re)?newcommand|newenvironment)")  # these can expand without end
ALIGNED = re.compile(r"\{(align|aligned|eqnarray|gather|gathered)\*?\}")  # the converter knows one of these
LONGEST = 50_000  # characters of prose; the parser is slow on some longer texts


def picture_uri(bundle: Mapping[str, Any]) -> str:
    """The PNG or JPEG of an output or attachment as a data URI, or "" if it has none."""
    for kind in ("image/png", "image/jpeg"):
        uri = f"data:{kind};base64,{''.join(''.join(bundle.get(kind, '')).split())}"
        if PICTURE_URI.fullmatch(uri):
            return uri
    return ""


def _mathml(latex: str, display: str) -> str:
    """What cannot be typeset is shown as it was typed."""
    with contextlib.suppress(Exception):  # the converter's errors have no common base
        if not MACRO.search(latex):
            math = convert_to_element(ALIGNED.sub("{align*}", latex), display=display)
            for element in math.iter():
                element.text = unescape(element.text or "")  # the converter leaves character references in the text
            return ElementTree.tostring(math, encoding="unicode")
    return f"<code>{escape(latex)}</code>"


class _Renderer(IPythonRenderer):
    def __init__(self, pictures: Mapping[str, str]) -> None:
        super().__init__(escape=True)
        self.pictures, self.unused = pictures, dict(pictures)

    def inline_math(self, body: str) -> str:
        return _mathml(body, "inline")

    def block_math(self, body: str) -> str:
        return _mathml(body, "block")

    def latex_environment(self, name: str, body: str) -> str:
        if name.rstrip("*") == "equation":
            return self.block_math(body)
        return self.block_math(rf"\begin{{{name}}}{body}\end{{{name}}}")

    def block_code(self, code: str, info: str | None = None) -> str:
        return f"<pre>{escape(code)}</pre>"

    def heading(self, text: str, level: int, **attrs: Any) -> str:
        return f"<h4>{text}</h4>"

    def inline_html(self, html: str) -> str:
        return ESCAPED_TAG.sub(r"<\1>", escape(html))

    def block_html(self, html: str) -> str:
        return f"<div>{self.inline_html(html)}</div>"

    def link(self, text: str, url: str, title: str | None = None) -> str:
        return text if unescape(text) == unescape(url) else f"{text} (<code>{escape(url)}</code>)"

    def image(self, text: str, url: str, title: str | None = None) -> str:
        name = url.removeprefix("attachment:")
        name = name if name in self.pictures else unquote(name)
        self.unused.pop(name, None)
        uri = self.pictures.get(name, url)
        if PICTURE_URI.fullmatch(uri):
            return f'<img src="{uri}" alt="{escape(re.sub("<[^>]*>", "", text))}">'
        return f"<em>[picture not shown: {escape(url[:100])}]</em>"


def _typeset(text: str, pictures: Mapping[str, str]) -> Markup:
    renderer = _Renderer(pictures)
    html = f"<pre>{escape(text)}</pre>"
    if len(PICTURE_URI.sub("", text)) <= LONGEST:
        try:
            html = MarkdownWithMath(renderer=renderer).render(text)
        except RecursionError:
            renderer.unused = dict(pictures)
    html += "".join(f'<p><img src="{uri}" alt="An attached picture"></p>' for uri in renderer.unused.values())
    return Markup(nh3.clean(html, tags=TAGS, attributes=ATTRIBUTES, url_schemes={"data"}))


@lru_cache(maxsize=4096)  # the feedback pages are written again after every mark
def _typeset_prose(text: str) -> Markup:
    return _typeset(text, {})


def typeset(text: str, attachments: Mapping[str, Mapping[str, Any]] | None = None) -> Markup:
    """Links and most HTML are shown as text. Attachments that the text does not place follow it."""
    pictures = {name: uri for name, bundle in (attachments or {}).items() if (uri := picture_uri(bundle))}
    return _typeset(text, pictures) if pictures else _typeset_prose(text)
