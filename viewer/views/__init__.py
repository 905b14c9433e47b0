"""From the steps of a run to frames: what is shown and said at each step. No Qt."""
