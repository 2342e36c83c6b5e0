"""From a design's pins, links and sliders to parts: their motion, their outlines, their layers and their pins."""
