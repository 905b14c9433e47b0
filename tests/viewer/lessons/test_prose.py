import subprocess
import sys

import pytest
from defusedxml.ElementTree import fromstring
from hypothesis import given, settings
from hypothesis import strategies as st

from viewer.lessons.maths import typeset
from viewer.lessons.prose import Action, plain_words
from viewer.lessons.webtext import PROGRAM_ONLY, to_html


@pytest.mark.parametrize(
    ("text", "html"),
    [
        ("a\nb\n\nc", "<p>a<br>b</p><p>c</p>"),
        ("**a** *b* `c`", "<p><strong>a</strong> <em>b</em> <code>c</code></p>"),
        ("- a\n\n2. b", '<ul><li>a</li></ul><ol><li value="2">b</li></ol>'),
        ("- a\n  1. b\n- c", '<ul><li>a<ol><li value="1">b</li></ol></li><li>c</li></ul>'),
        ("[a](#optimum)", '<p><span class="optimum"><strong>a</strong></span></p>'),
        ("[a](page.html) ![b](picture.png)", "<p>a b</p>"),
        ("<b onclick='x'>a</b>", "<p>&lt;b onclick=&#x27;x&#x27;&gt;a&lt;/b&gt;</p>"),
        ("{n} {m}", '<p><span data-value="n">&lt;4</span> <span data-value="m">…</span></p>'),
        ("{{n}} {1, 2}", "<p>{n} {1, 2}</p>"),
        ("$5 and $6", "<p>$5 and $6</p>"),
    ],
)
def test_markdown_becomes_html(text, html):
    assert to_html(text, {"n": "<4"}) == html


@pytest.mark.parametrize(
    ("text", "html"),
    [
        ("Drag a disk. Press F.", "Drag a disk. Press F."),
        ("[Zieh **eine** Scheibe](#program).", "Zieh <strong>eine</strong> Scheibe@."),
        ("[Point](#point), [press R](#coins)", "Point@, press R"),
        ("[Click one](#query) or [click it](#query)", "Press “Other” or press “Other”"),
    ],
)
def test_only_a_marked_instruction_is_adapted_to_the_web(text, html):
    possible = {Action.NEW_COINS: "", Action.QUERY: "Other"}
    assert to_html(text, {}, possible=possible) == f"<p>{html.replace('@', PROGRAM_ONLY)}</p>"


def test_plain_words_have_no_marks():
    assert (
        plain_words("**[The set](#found)** has {n}\nof $m$\n\n- more") == "The set has … of m more"
    )


def test_plain_text_stays_plain():
    assert to_html("*a*\n{n} $x$", {"n": "4"}, markdown=False) == "<p>*a* {n} $x$</p>"


def test_braces_in_maths_are_latex():
    html = to_html(r"$\frac{m}{n}$", {"n": "4"})
    assert "data-value" not in html
    assert fromstring(html).find("svg").get("aria-label") == r"\frac{m}{n}"


@settings(derandomize=True, max_examples=150, deadline=None)
@given(st.lists(st.sampled_from([*"\n\n  a*`<&[$", "- ", "1. ", "](#found)", "{n}", "# ", "&#1;"])))
def test_any_text_gives_well_formed_html(pieces):
    html = to_html("".join(pieces), {}).replace("<br>", "<br/>")
    tags = {element.tag for element in fromstring(f"<p>{html}</p>").iter()}
    assert tags <= {"p", "br", "ul", "ol", "li", "em", "strong", "code", "span", "svg", "path"}


@pytest.mark.parametrize(
    ("latex", "cause"),
    [
        (r"\frac{1}", "missing"),
        (r"\epsilom", r"\epsilom is no known command"),
        ("{a", "has no }"),
        ("a}", "has no {"),
        ("50%", r"write \%"),
        (r"\def\a{\a\a}\a", r"\def cannot"),
        (r"\left(\rule{1em}{99999em}\right)", "too great"),
        (r"\sqrt{" * 30 + "x" + "}" * 30, "too deeply"),
        (r"\left(" * 12 + "x" + r"\right)" * 12, "too deeply"),
    ],
)
def test_bad_latex_names_its_fault(latex, cause):
    assert cause in typeset(latex)


def test_launching_loads_neither_markdown_nor_maths():
    program = "import sys, viewer.lessons as c; c.course(); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert "viewer.lessons.maths" in modules
    assert not {"ziamath", "markdown_it"} & set(modules)
