"""The window: models that hold its state, and widgets that show them."""
