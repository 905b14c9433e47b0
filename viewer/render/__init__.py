"""Paints a frame's marks on a surface, for the screen and for every export."""

import os

os.environ["PYQTGRAPH_QT_LIB"] = "PySide6"  # or it would take PyQt, where that is installed too
