"""The former home of `course`."""

from viewer.story.course.reading import course

__all__ = ["course"]
