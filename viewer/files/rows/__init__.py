"""The rows behind a scene's disks: their cells as typed values, and filters on them."""
