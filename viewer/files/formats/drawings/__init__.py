"""Vector drawings, whose circles become the rows of a table."""
