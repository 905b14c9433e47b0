"""The map under scenes on Earth, and the regions on it."""
