"""A deck as one web page that needs nothing but a browser."""

from viewer.export.web.document import write_html

__all__ = ["write_html"]
