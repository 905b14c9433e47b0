"""The view for results: the regions, the rows, filters, warnings and exports around the map."""
