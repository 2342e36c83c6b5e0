"""Keeps the pins, links and sliders of a design, which are together called its elements, right through any edit."""
