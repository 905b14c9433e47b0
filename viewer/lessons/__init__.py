"""Lessons: their pages, their questions and their file."""

from viewer.lessons.lesson import (
    Challenge,
    Choice,
    ChoiceQuestion,
    DiskQuestion,
    Lesson,
    NumberQuestion,
    Page,
    PageQuestion,
)
from viewer.lessons.marking import Reply, is_met, mark_choice, mark_disks, mark_number
from viewer.lessons.reading import course, read_lesson
from viewer.lessons.writing import write_lesson

__all__ = [
    "Challenge",
    "Choice",
    "ChoiceQuestion",
    "DiskQuestion",
    "Lesson",
    "NumberQuestion",
    "Page",
    "PageQuestion",
    "Reply",
    "course",
    "is_met",
    "mark_choice",
    "mark_disks",
    "mark_number",
    "read_lesson",
    "write_lesson",
]
