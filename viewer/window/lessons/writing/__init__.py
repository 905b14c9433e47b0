"""Writing a lesson in the window. The stage is its preview."""
