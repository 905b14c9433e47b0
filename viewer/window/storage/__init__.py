"""Opening, saving and autosaving documents, and reading the user's own algorithm."""
