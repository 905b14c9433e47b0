"""A theme as CSS. A light page turns dark where the reader's system is."""

from PySide6.QtGui import QColor

from viewer.lessons.prose import ROLE_LINKS
from viewer.marks import Role
from viewer.render.theme import THEMES, Theme, ink_on, mixed

LEAST_CONTRAST = 4.5  # of text, by WCAG
# Maps and images are painted in one theme only. This swaps their light and dark, and keeps hues.
DARKENED = "invert(1) hue-rotate(180deg)"


def colour_style(theme: Theme) -> str:
    rules = [f":root {{ {_variables(theme)} }}"]
    rules += [f".{link[1:]} {{ color: var(--{link[1:]}); }}" for link in ROLE_LINKS]
    if theme != (dark := THEMES["dark"]):
        repainted = "\n".join(
            f':is(#captions, #cards) [{part}="{colour}"] {{ {part}: var(--{name}); }}'
            for name, colour in _painted(theme).items()
            for part in ("fill", "stroke")
        )
        others = "".join(f':not([fill="{colour}"])' for colour in _painted(theme).values())
        repainted += f'\n#captions rect[fill^="#"]{others} {{ filter: var(--darkened); }}'  # a ramp
        flipped = f"--darkened: {DARKENED}; --blend: screen;"
        rules.append(f"{repainted}\n@media (prefers-color-scheme: dark) {{")
        rules.append(f":root {{ {_variables(dark)} {flipped} }} }}")
    return "\n".join(rules)


def _painted(theme: Theme) -> dict[str, str]:
    named = {name: getattr(theme, name) for name in ("window", "card", "border", "ink", "muted")}
    return {f"role{role:d}": theme.of(role) for role in Role} | named


def _variables(theme: Theme) -> str:
    accent = theme.of(Role.ACTIVE)
    values = _painted(theme) | {"accent": accent, "on-accent": ink_on(accent)}
    values |= {link[1:]: _legible(theme.of(role), theme) for link, role in ROLE_LINKS.items()}
    scheme = "dark" if _luminance(QColor(theme.card)) < 0.5 else "light"
    return f"color-scheme: {scheme}; " + " ".join(f"--{n}: {value};" for n, value in values.items())


def _legible(colour: str, theme: Theme) -> str:
    """The colour, made just so much darker or lighter that words in it can be read."""
    papers = [_luminance(QColor(paper)) + 0.05 for paper in (theme.card, theme.window)]
    for step in range(51):
        shade = mixed(colour, ink_on(theme.card), step / 50)
        own = _luminance(shade) + 0.05
        if all(max(own / paper, paper / own) >= LEAST_CONTRAST for paper in papers):
            break
    return shade.name()


def _luminance(colour: QColor) -> float:
    red, green, blue = (
        part / 12.92 if part <= 0.04045 else float(((part + 0.055) / 1.055) ** 2.4)
        for part in (colour.redF(), colour.greenF(), colour.blueF())
    )
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue
