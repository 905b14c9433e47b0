"""Opening, saving, autosaving and exporting from the window."""
