"""Sections 3 to 5 of the paper. Nothing here knows a shape or compiled code.

reporting   sections 2.2 and 3.1: the index that the paper takes as given
tree        section 3.1: the random tree
query       section 3.1: answering one query, as the paper writes it
estimator   the same for many queries at once, which is what the algorithms run
peeling     section 4, with its bookkeeping in `passes`
sampling    section 5
"""
