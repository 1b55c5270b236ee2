"""Markdown and equations are typeset, and nothing in a student's text acts."""

import base64
from html.parser import HTMLParser

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.tftkit.grading.large_class import picture
from tftkit.grading.returning.typeset import typeset

PNG = {"image/png": base64.b64encode(picture()).decode()}
ACTIVE = [
    "<script>alert(1)</script>", '<img src="x" onerror="alert(1)">', "![a](//host/a.png)", "[a](javascript:alert(1))",
    "![a](data:image/svg+xml;base64,AAAA)", r"$\href{javascript:x}{y}$", r"$\text{</math><img src=x>}$",
    r"$\style{position:fixed}{x}$", "<style>*{display:none}</style>", '<b onclick="x">', "</td></table></div>", "<!--",
    "```mermaid\n<a href=x>\n```", "www.example.org", r"$\def\a{\a\a}\a$", "\n\n", "$", "> " * 500,
]  # fmt: skip


def assert_inert(text):
    def start(tag, attributes):
        assert tag not in ("script", "style", "a", "iframe", "svg", "div")
        assert not [name for name, _ in attributes if name in ("src", "href", "style") or name.startswith("on")]

    parser = HTMLParser()
    parser.handle_starttag = start
    parser.feed(typeset(text))


@pytest.mark.parametrize("text", ACTIVE)
def test_active_content_is_inert(text):
    assert_inert(text)


@given(st.lists(st.sampled_from(ACTIVE), max_size=5).map("".join))
def test_it_is_inert_in_any_mixture(text):
    assert_inert(text)


@pytest.mark.parametrize(("text", "html"), [
    ("**low**", "<strong>low</strong>"),
    (r"$\lambda_a < b_c$", "<msub><mi>λ</mi><mi>a</mi></msub><mo>&lt;</mo>"),
    (r"$$\begin{aligned} a &= b \\ c &= d \end{aligned}$$", "</mtr><mtr>"),
    (r"\begin{equation} x^2 \end{equation}", "<msup>"),
    ("V<sub>T</sub>", "V<sub>T</sub>"),
    ("if Vgs<Vt and m>2", "Vgs&lt;Vt and m&gt;2"),
    ("$x^$", "<code>x^</code>"),
    ("| a |\n|---|\n| 1 |", "<td>1</td>"),
    ("[source](https://example.org)", "source (<code>https://example.org</code>)"),
    ("![a](attachment:gone.png)", "picture not shown"),
])  # fmt: skip
def test_what_a_student_wrote_can_be_read(text, html):
    assert html in typeset(text)


@pytest.mark.parametrize("text", ["![a](attachment:é 1.png)", "![a](attachment:%C3%A9%201.png)", "No mention."])
def test_an_attachment_is_shown_once(text):
    assert typeset(text, {"é 1.png": PNG}).count(f'src="data:image/png;base64,{PNG["image/png"]}"') == 1
