"""The story of each algorithm's run."""
