"""The window: models that hold its state, and widgets that show them."""

import viewer.paint  # noqa: F401  (tells pyqtgraph which Qt to use)
