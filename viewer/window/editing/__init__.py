"""The canvas, and editing on it by mouse and keys."""
