"""The path for large scenes: a kd-tree and graph kernels, compiled by Numba when first called."""
