"""Lessons: their pages and their file."""

from viewer.lessons.lesson import Challenge, Lesson, Page
from viewer.lessons.reading import course, read_lesson
from viewer.lessons.writing import write_lesson

__all__ = ["Challenge", "Lesson", "Page", "course", "read_lesson", "write_lesson"]
