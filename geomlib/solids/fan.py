"""What is known of a straight bevel gear: its teeth are rays from one apex."""

from dataclasses import dataclass

from ..arrays import Floats


@dataclass(frozen=True, eq=False)
class Fan:
    """Half a pitch, from the middle of a gap to that of the tooth on +X, as `polars` and `azimuths` of its rays.

    The apex is at z = `apex`, and polar angles start from −Z times `sense`. The teeth reach from `toe` to `heel`
    along the pitch `cone`, and end square to it. The rest of the gear keeps `reach` inside the root cone.
    """

    polars: Floats
    azimuths: Floats
    count: int
    apex: float
    sense: float
    cone: float
    toe: float
    heel: float
    reach: float
