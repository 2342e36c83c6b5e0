"""Plane geometry: exact curves of teeth, their sampling, and the arcs that a wire or a beam follows."""
