"""The algorithms that are not in the paper."""
