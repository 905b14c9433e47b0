"""The window: models that hold its state, and widgets that show them."""

import viewer.render  # noqa: F401  (tells pyqtgraph which Qt to use)
