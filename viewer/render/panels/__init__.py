"""What is painted beside the canvas."""
