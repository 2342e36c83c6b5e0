"""A design in motion from contact alone: its input turns, and all else follows.

`design_model.DesignModel` tells the simulation of `contact` what the parts of an assembly are.
"""
