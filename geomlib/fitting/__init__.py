"""A four-bar whose pen draws a given curve, as a design."""

from .curves import as_curve, read_curve
from .designs import FittedLinkage, fit_four_bar
from .keys import FitKeys, read_fit_keys

__all__ = ["FitKeys", "FittedLinkage", "as_curve", "fit_four_bar", "read_curve", "read_fit_keys"]
