"""The flank tolerances of ISO 1328-1:2013, in micrometres."""

from math import floor, hypot, sqrt

from ..errors import figure

_RANGES = {"module": (0.5, 70), "reference diameter": (5, 15_000), "face width": (4, 1200)}


def flank_tolerances(grade: int, module: float, diameter: float, face_width: float) -> dict[str, float]:
    """Return them by their symbols: f is a single deviation or a part of one, and F a total."""
    pitch = 0.002 * diameter + 0.55 * sqrt(diameter) + 0.7 * module + 12
    profile = 0.4 * module + 0.001 * diameter + 4, 0.55 * module + 5
    helix = 0.05 * sqrt(diameter) + 0.35 * sqrt(face_width) + 4, 0.07 * sqrt(diameter) + 0.45 * sqrt(face_width) + 4
    class_5 = {
        "f_pT": 0.001 * diameter + 0.4 * module + 5,
        "F_pT": pitch,
        "f_HalphaT": profile[0],
        "f_falphaT": profile[1],
        "F_alphaT": hypot(*profile),
        "f_HbetaT": helix[0],
        "f_fbetaT": helix[1],
        "F_betaT": hypot(*helix),
        "F_rT": 0.9 * pitch,
    }
    return {symbol: _rounded(value * sqrt(2) ** (grade - 5)) for symbol, value in class_5.items()}


def _rounded(value: float) -> float:
    steps = 1 if value > 10 else 2 if value >= 5 else 10
    return floor(value * steps + 0.5) / steps


def beyond_tolerances(module: float, diameter: float, face_width: float) -> str:
    """Say which size the standard does not cover, if any."""
    for (name, (low, high)), size in zip(_RANGES.items(), (module, diameter, face_width), strict=True):
        if not low <= size <= high:
            covered = f"a {name} from {figure(low)} to {figure(high)} mm"
            return f"ISO 1328-1 covers {covered}, so its tolerances are extrapolated."
    return ""
