"""Edits of a design's pins, links and sliders, which are together called its elements."""
