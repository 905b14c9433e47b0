"""The bars and cards around the canvas."""
