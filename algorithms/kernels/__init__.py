"""The code for large scenes, which Numba compiles when it is first called (see `jit`).

kdtree          builds a kd-tree, for the indexes in `shapes.kdindex`
disksearch      searches it for touching disks, helped by `separators`
boxsearch       the same for boxes and intervals; `search` holds what the two share
thinning        draws a random share of the touching pairs
balance         splits edges evenly between their ends, which bounds the density
flow            finds the exact optimum from there
large_graph     `graphs.graph` for up to a billion edges
large_weights   `graphs.weights` for such a graph
"""
