"""Continuous collision detection: the least clearance between the frames."""
