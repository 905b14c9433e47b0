"""From rows of cells to a scene."""
