"""Plain text as LaTeX source that prints just that text, whatever the engine and font encoding."""

import re
import unicodedata
from itertools import groupby

from viewer.lessons.maths import Formula, typeset
from viewer.render.labels import MATHS

# For letters that pdfLaTeX lacks. XeLaTeX and LuaLaTeX print the first argument.
UNICODE_MACRO = r"\providecommand\unicodeor[2]{\ifdefined\Umathcode#1\else#2\fi}"
_GREEK = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon varphi chi psi omega vartheta Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
)
_MATH = {
    **dict(
        zip("αβγδεζηθικλμνξπρστυφχψωϑΓΔΘΛΞΠΣΦΨΩ", (f"\\{g}" for g in _GREEK.split()), strict=True)
    ),
    **{
        raised: f"^{low}"
        for raised, low in zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺ᶜⁱʲᵏ", "0123456789-+cijk", strict=True)
    },
    "≤": r"\le",
    "≥": r"\ge",
    "≠": r"\ne",
    "≈": r"\approx",
    "←": r"\leftarrow",
    "→": r"\rightarrow",
    "↑": r"\uparrow",
    "↓": r"\downarrow",
    "−": "-",
    "±": r"\pm",
    "×": r"\times",
    "÷": r"\div",
    "·": r"\cdot",
    "√": r"\surd",
    "∞": r"\infty",
    "●": r"\bullet",
    "•": r"\bullet",
    "▲": r"\bigtriangleup",
    "▸": r"\triangleright",
    "°": r"^\circ",
    "✓": r"\checkmark",
    "✗": r"\boldsymbol\times",
}
_SOURCE = {
    **{symbol: rf"\ensuremath{{{math}}}" for symbol, math in _MATH.items()},
    **{special: "\\" + special for special in "#$%&_{}"},
    **{
        letter: rf"{{\fontencoding{{T1}}\selectfont {letter}}}" for letter in 'ĄąĘęĮįŲųĐđÐðÞþŊŋ«»„"'
    },
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}
_PRINTABLE = {*map(chr, range(0x20, 0x7F)), *map(chr, range(0xC0, 0x17F)), *"ȘșȚț–—‘’“”…¡¿£§©"}
_PRINTABLE = (_PRINTABLE - set("ĦħĸĿŀŉŦŧ")) | _SOURCE.keys()
# The only commands allowed besides symbols, since a label may come from an untrusted file.
_COMMANDS = re.compile(
    "[td]?frac|binom|sqrt|left|right|[bB]ig|bar|(wide)?(hat|tilde)|vec|d?dot|(over|under)line"
    "|text(bf|it)?|math(bb|bf|cal|frak|it|rm|sf|tt)|boldsymbol|operatorname|q?quad|dots|not"
    "|log|ln|exp|min|max|sup|inf|lim|deg|gcd|sin|cos|tan|Pr"
)


def latex(text: str) -> str:
    runs = groupby(unicodedata.normalize("NFC", text), _PRINTABLE.__contains__)
    spelled = ((_escaped if known else _with_fallback)("".join(run)) for known, run in runs)
    return "".join(spelled).replace("m" + _with_fallback("\N{COMBINING MACRON}"), r"$\bar m$")


def label_latex(label: str) -> str:
    """Escape a label, but keep maths between dollar signs if it is safe and can be typeset."""
    pieces = enumerate(MATHS.split(label))
    return "".join(
        _maths(text) if at % 2 and _is_safe(text) else latex(text) for at, text in pieces
    )


def _escaped(text: str) -> str:
    return "".join(_SOURCE.get(letter, letter) for letter in text)


def _with_fallback(text: str) -> str:
    """Give pdfLaTeX a fallback for the text: its letters without accents, or question marks."""
    bare = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    fallback = "".join(letter if letter in _PRINTABLE else "?" for letter in bare)
    return rf"\unicodeor{{{text}}}{{{_escaped(fallback)}}}"


def _maths(source: str) -> str:
    return "".join(
        c if c.isascii() else _SOURCE[c] if c in _MATH else rf"\mbox{{{latex(c)}}}" for c in source
    )


def _is_safe(source: str) -> bool:
    from latex2mathml.symbols_parser import convert_symbol

    commands = re.findall(r"\\([a-zA-Z]+)", source)
    is_known = all(_COMMANDS.fullmatch(name) or convert_symbol(f"\\{name}") for name in commands)
    is_plain = not re.search(r"\^\^|(?<!\\)[#&]|\\[()\[\]\\]", source)
    return is_known and is_plain and isinstance(typeset(source[1:-1]), Formula)
