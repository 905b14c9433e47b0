"""The index for large scenes, compiled by Numba when it is first called."""
