"""The views that look inside a run, and measurements over whole runs."""
