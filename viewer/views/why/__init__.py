"""Why the algorithms work: views whose steps are the positions of a slider."""
