"""What is drawn in the viewport, and what the mouse does there."""
