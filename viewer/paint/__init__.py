"""A frame to marks on a surface, for the screen and for every export."""
