"""The bundled files, which viewer.bundled finds."""

from viewer.bundled import ASSETS

__all__ = ["ASSETS"]
