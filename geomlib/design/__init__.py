"""What the user asked for, in the units of a design file: millimetres and degrees."""

from .model import FORMAT, Carrier, Design, Gear, Motion, Pair, Planetary

__all__ = ["FORMAT", "Carrier", "Design", "Gear", "Motion", "Pair", "Planetary"]
