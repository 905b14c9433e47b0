"""From the steps of a run to frames: what is shown and said at each moment. No Qt."""
