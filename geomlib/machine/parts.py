"""A part: a name, a body, a material and a joint."""

from dataclasses import dataclass
from enum import Enum, auto

from ..arrays import Floats
from ..bodies.body import Body
from ..kinematics.joints import Joint, OnPath
from ..kinematics.laws import Law
from ..kinematics.tracks import Track

# The materials of parts that the design does not name.
STEEL, RUBBER = "steel", "rubber"


class Supply(Enum):
    """How one comes by a part."""

    # Printed or cut, by the design's process.
    MADE = auto()
    BOUGHT = auto()
    # Made from bought steel.
    MACHINED = auto()


@dataclass(frozen=True)
class Item:
    """What the list of parts says of a part that is no gear and no carrier."""

    # Empty for a part that comes with another, such as a motor's shaft.
    description: str
    supply: Supply = Supply.MADE
    # In g, if it is not that of the solid.
    mass: float | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Part:
    name: str
    # The gear or carrier of the design that it is, is a copy of, or goes with.
    member: str
    body: Body
    # Equal parts share this, which is the name of the first.
    body_name: str
    material: str | None = None
    item: Item | None = None

    # The part on which it rides, such as its carrier or the link before it. With None it stands in the assembly.
    parent: str | None = None
    # The frame, in its parent, in which its joint moves it.
    mount: Floats
    joint: Joint
    # The coordinate of its joint, for any angles of the inputs.
    law: Law
    # The belt or the chain that it is a piece of.
    whole: str | None = None
    # It is a link, a slider, a guide or a pin, or a small part on a pin.
    in_linkage: bool = False
    # The pin of a linkage that it is, or that it sits on as a spacer or a nut does.
    pin: str | None = None
    # It looks the same at every angle, as a roller does, so its own turning is no part of any cycle.
    is_round: bool = False

    # For a simulation. Gears and carriers follow by contact. Any other part keeps its law, unless these say otherwise.
    # The part whose coordinate alone gives its own, as a gear's does that of its shaft, or a drum's that of its weight.
    tied_to: str | None = None
    # A spring or its weight pushes it toward larger coordinates, or if negative toward smaller. It then follows.
    spring: float = 0.0
    # The parts that it works on by contact, other than in a pair of the design: a pawl's wheel, or a roller's cam.
    touches: tuple[str, ...] = ()
    # It keeps its law, as a pendulum does, and so paces the train. The input is then not turned, but pulled.
    keeps_time: bool = False
    # It lets what it touches go one way only, as a pawl does.
    is_one_way: bool = False
    # It swings on the shaft of its `member`, and pushes that round. The input of that train then follows.
    is_feed_lever: bool = False

    @property
    def track(self) -> Track | None:
        return self.joint.track if isinstance(self.joint, OnPath) else None

    def local_poses(self, angles: Floats) -> Floats:
        """Return its matrices in its parent, at the input's angles."""
        return self.mount @ self.joint.poses(self.law.at(angles))
