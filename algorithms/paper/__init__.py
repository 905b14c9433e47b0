"""Sections 2.2 to 5 of the paper. Nothing here is compiled, and only section 2.2 knows a shape.

decomposition  section 2.2: all pairs of disks, with `circles` and `skiplist`
reporting      section 3.1: the index that the paper takes as given
tree           section 3.1: the random tree
query          section 3.1: answering one query, as the paper writes it
estimator      the same for many queries at once, which is what the algorithms run
peeling        section 4, with its bookkeeping in `passes`
sampling       section 5
"""
