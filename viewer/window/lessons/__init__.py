"""Taking, writing and presenting a lesson."""
