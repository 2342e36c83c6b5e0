"""The ways in which two parts of a train depend on each other."""

from dataclasses import dataclass

from ..design import Design
from ..families.common.protocol import Pairing


@dataclass(frozen=True)
class MeshLink:
    pairing: Pairing

    @property
    def names(self) -> tuple[str, str]:
        return self.pairing.pair.names

    @property
    def place(self) -> str:
        return self.pairing.pair.place


@dataclass(frozen=True)
class ShaftLink:
    """The second part turns with the first, beside it on its axis."""

    names: tuple[str, str]
    place: str


@dataclass(frozen=True)
class AxisLink:
    """Two members of a planetary stage, which share their axis and their plane."""

    names: tuple[str, str]
    place: str


Link = MeshLink | ShaftLink | AxisLink


def coaxial_links(design: Design) -> list[ShaftLink | AxisLink]:
    links: list[ShaftLink | AxisLink] = [
        ShaftLink((gear.on_shaft_of, gear.name), gear.quote("on_shaft_of"))
        for gear in design.gears.values()
        if gear.on_shaft_of is not None
    ]
    for stage in design.planetary:
        links += [AxisLink((stage.sun, member), stage.place) for member in (stage.carrier, stage.ring)]
    return links
