"""Giving a lesson: the pen, the blank screen and the speaker's console."""
