"""What a picture is made of: marks, charts of marks, and the tween between two frames. No Qt."""
