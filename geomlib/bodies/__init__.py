"""A body is a toothed blank of any family and a list of features. Here the keys become features, or are refused."""

from .forms import Construction, Machined, blank_of, construction_of, stack_of
from .joining import joined
from .machining import machined
from .marks import clocked, with_timing_marks

__all__ = [
    "Construction",
    "Machined",
    "blank_of",
    "clocked",
    "construction_of",
    "joined",
    "machined",
    "stack_of",
    "with_timing_marks",
]
