"""Planar linkages: how bodies on hinges and slides move, and in which layers they pass each other."""
