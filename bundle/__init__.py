"""Builds the program that runs with no Python: `python run.py bundle`."""
