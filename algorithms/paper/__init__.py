"""Sections 3 to 5 of the paper. Nothing here knows a shape or compiled code."""
