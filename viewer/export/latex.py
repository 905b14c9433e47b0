"""Plain text as LaTeX source that prints just that text."""

_MATH = {
    "ε": r"\varepsilon",
    "ϑ": r"\vartheta",
    "β": r"\beta",
    "ψ": r"\psi",
    "Δ": r"\Delta",
    "≤": r"\le",
    "≥": r"\ge",
    "≈": r"\approx",
    "←": r"\leftarrow",
    "→": r"\rightarrow",
    "−": "-",
    "×": r"\times",
    "÷": r"\div",
    "·": r"\cdot",
    "√": r"\surd",
    "ʲ": "^j",
    "ⁱ": "^i",
    "●": r"\bullet",
    "▲": r"\bigtriangleup",
    "↑": r"\uparrow",
    "•": r"\bullet",
    "▸": r"\triangleright",
    "²": "^2",
    "°": r"^\circ",
}
_SOURCE = {
    **{symbol: rf"\ensuremath{{{math}}}" for symbol, math in _MATH.items()},
    **{special: "\\" + special for special in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "“": "``",
    "”": "''",
}


def latex(text: str) -> str:
    return text.translate(str.maketrans(_SOURCE)).replace("m̄", r"\ensuremath{\bar m}")


def preamble(source: str) -> str:
    """pdfLaTeX stops at a letter that it lacks, so those print as "?"; XeLaTeX keeps them."""
    codes = sorted({ord(letter) for letter in source if not letter.isascii()})
    return "\n".join(
        [
            r"\renewcommand{\familydefault}{\sfdefault}",
            r"\ifdefined\DeclareUnicodeCharacter",
            *(
                rf"\ifcsname u8:\detokenize{{{chr(code)}}}\endcsname\else"
                rf"\DeclareUnicodeCharacter{{{code:04X}}}{{?}}\fi"
                for code in codes
            ),
            r"\fi",
        ]
    )
