"""Giving a lesson: Present, with its pen and the speaker's console."""
