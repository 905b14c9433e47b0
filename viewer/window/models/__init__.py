"""The state of the window. Widgets follow these models' signals."""
