"""What a .blend keeps of a simulation beside its keys: who takes part, and on the scene how it came out."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from math import isfinite
from typing import Any

from ...geomlib.cache import cached
from ...geomlib.errors import GearwrightError, blaming, figure
from ..own_parts import marks

CONTACT_FORMAT = 1
# On a part of a design, or on the pivot of an imported gear. The user's own part has its spring among its joints.
FOLLOWER = "gearwright_follower"
# On the root of a design, all of whose parts follow by contact.
WHOLE_DESIGN = "gearwright_simulated"
# On such a root: what is to be measured, and how that came out.
MEASURES = "gearwright_measures"
_RECORD = "gearwright_contact"
# In millimetres: the tolerance of a usual gear.
_TOUCH = 0.005


@dataclass(frozen=True, kw_only=True)
class Touch:
    """Where two parts meet, in the world's millimetres. A belt at the end of its play has no `point`."""

    parts: Sequence[str]
    point: Sequence[float] | None


@dataclass(frozen=True, kw_only=True)
class StoredStoppage:
    cause: str
    frame: float
    message: str
    touches: Sequence[Touch]


@dataclass(frozen=True, kw_only=True)
class SimulationRecord:
    """`checksums` are those of what it was made from, and `hidden` names the objects that it could not see."""

    friction: float
    # In millimetres: how deep parts may be pressed into each other, and how deep they were.
    overlap: float
    deepest: float
    first: int
    last: int
    touched: Sequence[Sequence[str]]
    stoppage: StoredStoppage | None
    checksums: Mapping[str, Mapping[str, str]]
    hidden: Sequence[str]

    @property
    def pressing(self) -> str:
        """A sentence, if parts were pressed into each other by more than a touch."""
        return f"Parts had to be pressed into each other by {figure(self.deepest)} mm." * (self.deepest > _TOUCH)


def has_record(scene: Any) -> bool:
    return _RECORD in scene


def record_text(scene: Any) -> str:
    return str(scene.get(_RECORD, ""))


def record_of(scene: Any) -> SimulationRecord | None:
    with blaming(scene.name):
        return _read_record(record_text(scene)) if has_record(scene) else None


def store_record(scene: Any, record: SimulationRecord | None) -> None:
    scene.pop(_RECORD, None)
    if record:
        scene[_RECORD] = json.dumps({"format": CONTACT_FORMAT} | asdict(record), ensure_ascii=False)


def check_formats(scene: Any) -> None:
    """Refuse what a later release has stored. What is only damaged may be replaced."""
    for holder in (scene, *scene.objects):
        for name in (name for name in (_RECORD, FOLLOWER, WHOLE_DESIGN) if name in holder):
            with blaming(holder.name):
                _parsed(str(holder[name]))


def spring_of(holder: Any) -> float | None:
    """Return None for an object that holds no follower's joint."""
    if marks.is_pivot(holder):
        return marks.stored_body(holder).spring
    if FOLLOWER not in holder:
        return None
    with blaming(holder.name):
        spring = _parsed(str(holder[FOLLOWER])).get("spring")
        if not (isinstance(spring, int | float) and isfinite(spring)):
            raise GearwrightError("its stored spring is damaged. Remove the simulation, and let it follow again.")
    return float(spring)


def store_spring(holder: Any, spring: float | None) -> None:
    holder.pop(FOLLOWER, None)
    if spring is not None:
        holder[FOLLOWER] = json.dumps({"format": CONTACT_FORMAT, "spring": spring})


def mark_whole_design(root: Any, follows: bool) -> None:
    root.pop(WHOLE_DESIGN, None)
    if follows:
        root[WHOLE_DESIGN] = json.dumps({"format": CONTACT_FORMAT})
    else:
        root.pop(MEASURES, None)


def _parsed(text: str) -> dict[str, Any]:
    """What is damaged is empty."""
    try:
        data = json.loads(text)
        number = data["format"]
    except (ValueError, TypeError, KeyError, RecursionError):
        return {}
    if number != CONTACT_FORMAT:
        raise GearwrightError(
            f"its simulation is stored in format {number}, and this Gearwright reads {CONTACT_FORMAT}. Update it."
        )
    return data


@cached(4)
def _read_record(text: str) -> SimulationRecord:
    data = _parsed(text)
    try:
        return SimulationRecord(
            friction=float(data["friction"]),
            overlap=float(data["overlap"]),
            deepest=float(data["deepest"]),
            first=int(data["first"]),
            last=int(data["last"]),
            touched=[_pair(pair) for pair in data["touched"]],
            stoppage=_stoppage(data["stoppage"]) if data["stoppage"] else None,
            checksums={str(aspect): dict(own) for aspect, own in data["checksums"].items()},
            hidden=list(map(str, data["hidden"])),
        )
    except (ValueError, TypeError, KeyError, AttributeError, OverflowError):
        raise GearwrightError("its stored simulation is damaged. Simulate again.") from None


def _pair(names: Any) -> list[str]:
    one, other = names
    return [str(one), str(other)]


def _stoppage(data: Any) -> StoredStoppage:
    touches = [
        Touch(parts=_pair(touch["parts"]), point=touch["point"] and [float(touch["point"][axis]) for axis in range(3)])
        for touch in data["touches"]
    ]
    if not isfinite(frame := float(data["frame"])):
        raise ValueError(frame)
    return StoredStoppage(cause=str(data["cause"]), frame=frame, message=str(data["message"]), touches=touches)
