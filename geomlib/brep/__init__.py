"""Boundary representation: a part as exact faces, from which STEP is written."""
