"""The views that look inside a run, and show why it works."""
