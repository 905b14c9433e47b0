"""Graphs whose edges are listed: cuts, loads, and the solver for H."""
