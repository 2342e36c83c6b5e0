"""Disc cams: a plate whose outline gives a follower a lift that is wanted."""

from collections.abc import Mapping

from ...bodies.blank import Blank
from ...design import Design, Pair
from ...design.planet_sets import shaft_of
from ...errors import GearwrightError
from ..common.family import Family
from ..common.mates import members
from ..common.pairing import Pairing
from .cutting import cut_cam
from .kinds import CAM, CamKeys


class Cams(Family):
    kinds = (CAM,)

    def sizes(self, design: Design) -> Mapping[str, CamKeys]:
        """It gives none, but refuses a cam that another family would take for a mate."""
        cams = members(design, CamKeys)[0]
        for pair in design.pairs if cams else ():
            if name := next((name for name in pair.names if name in cams), None):
                raise GearwrightError(f"{pair.place}: {name} is a cam, and has no teeth. Use its on_shaft_of instead.")
        for name, cam in cams.items():
            if carrier := design.carrier_of.get(name) or design.carrier_of.get(shaft_of(design, name)):
                raise GearwrightError(
                    f"{cam.place} rides on {carrier}, where no follower can stay on it. Put it on a fixed axis."
                )
        return {}

    def cut(self, design: Design, earlier: Mapping[str, Blank]) -> dict[str, Blank]:
        return {name: cut_cam(cam) for name, cam in members(design, CamKeys)[0].items()}

    def pairing(self, design: Design, pair: Pair, blanks: Mapping[str, Blank]) -> Pairing | None:
        return None


FAMILY = Cams()
