"""The shapes, and the indexes that report which of them touch."""
