"""Lessons: their pages, their questions and their file."""
