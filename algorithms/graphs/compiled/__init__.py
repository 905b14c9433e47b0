"""The same for large graphs, compiled by Numba when it is first called."""
