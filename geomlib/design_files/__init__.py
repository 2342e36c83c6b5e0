"""From a design file, or tables of the same shape, to a Design with the keys of its gears' families."""

from .files import load_design, save_design
from .reading import read_design

__all__ = ["load_design", "read_design", "save_design"]
