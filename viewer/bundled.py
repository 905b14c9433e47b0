"""Where the bundled files are: inside the package in a wheel, and beside it in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_IN_CHECKOUT = _PACKAGE.parent / "assets"

ASSETS = _PACKAGE / "assets" if (_PACKAGE / "assets").is_dir() else _IN_CHECKOUT
