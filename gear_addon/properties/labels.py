"""What the panel calls the keys of a design and their values."""

from ...geomlib.editing.fields import Field
from ...geomlib.families import KINDS
from ...geomlib.hardware.bearings import BEARINGS
from ...geomlib.hardware.fits import BORE_FITS, KEYWAY_FITS
from ...geomlib.hardware.motors import MOTORS
from ...geomlib.hardware.screws import SCREWS

_LABELS = {
    "rpm": "Speed (rpm)",
    **{name: kind.label for name, kind in KINDS.items() if kind.label},
    **{name: name.upper() for name in (*SCREWS, *BEARINGS, "tt", "xl", "lego", "fdm", *BORE_FITS, *KEYWAY_FITS)},
    **{name: motor.name for name, motor in MOTORS.items()},
    "iso6336": "ISO 6336",
    "vdi2736": "VDI 2736",
    "iso10300": "ISO 10300",
    "agma6034": "AGMA 6034",
    "28byj48": "28BYJ-48",
    "double_d": "Double D",
    "youngs_modulus": "Stiffness",
    "cutter_tip_radius": "Cutter's tip",
    "poissons_ratio": "Poisson's ratio",
}
_COMPONENTS = {
    "tooth_lean": ("Front", "Back"),
    "lobes": ("Driver's lobes", "Driven's lobes"),
    "points": ("Angle", "Ratio"),
    "lift": ("Angle", "Lift"),
    "pivot": ("Pivot X", "Pivot Y"),
    "chamfer": ("Chamfer below", "Chamfer above"),
    "bed": ("Bed along X", "Bed along Y"),
    "at": ("At X", "At Y"),
    "through": ("Through X", "Through Y"),
    "force": ("Force X", "Force Y"),
    "lengths": ("Length", "Second to third", "Third to first"),
    "position": ("Position X", "Position Y", "Position Z"),
    "orientation": ("Turned about X", "Turned about Y", "Turned about Z"),
}


def label(word: str) -> str:
    """A word with a digit in it is the name of a size."""
    usual = word.removesuffix("_kw").replace("_", " ").capitalize()
    return _LABELS.get(word, word.upper() if "_" not in word and any(map(str.isdigit, word)) else usual)


def field_label(field: Field, with_unit: bool = True) -> str:
    last = field.path[-1]
    name = (
        next(_COMPONENTS[str(step)] for step in field.path if step in _COMPONENTS)[last]
        if isinstance(last, int)
        else label(last)
    )
    unit = field.key.unit
    return f"{name} ({unit})" if unit and with_unit else name
