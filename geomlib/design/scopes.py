"""The sets of gears that a key can be for."""

from .keys import Scope

ROUND_KINDS = ("spur", "helical", "herringbone")


def _kinds(description: str, *kinds: str) -> Scope:
    return Scope(description, lambda gear: gear["kind"] in kinds)


def _both(description: str, first: Scope, second: Scope) -> Scope:
    return Scope(description, lambda gear: first.holds(gear) and second.holds(gear))


ROUND = _kinds("spur, helical and herringbone gears", *ROUND_KINDS)
CYLINDRICAL = _kinds("spur, helical and herringbone gears and racks", "spur", "helical", "herringbone", "rack")
TWISTED = _kinds("helical, herringbone and bevel gears and racks", "helical", "herringbone", "bevel", "rack")
FACE = _kinds("face gears", "face")
WORM = _kinds("worms", "worm")
# The pitch curves of these gears come from their pair, and so may their teeth and size.
NONCIRCULAR = _kinds("non-circular gears", "noncircular")
TURNING = Scope("gears that turn", lambda gear: gear["kind"] != "rack")
RING = _both("ring gears", ROUND, Scope("", lambda gear: gear["internal"]))
EXTERNAL = Scope("external gears", lambda gear: TURNING.holds(gear) and not RING.holds(gear))
CYCLOID = _both("cycloid teeth", CYLINDRICAL, Scope("", lambda gear: gear["profile"] == "cycloid"))
INVOLUTE = Scope("involute teeth", lambda gear: not CYCLOID.holds(gear))
SHIFTED = Scope(
    "involute gears that turn, but for worms",
    lambda gear: gear["kind"] not in ("rack", "worm") and INVOLUTE.holds(gear),
)
CYLINDRICAL_INVOLUTE = _both("cylindrical gears and racks with involute teeth", CYLINDRICAL, INVOLUTE)
ROUND_INVOLUTE = _both("cylindrical gears with involute teeth", ROUND, INVOLUTE)
SHAPED = Scope(
    "involute ring gears and face gears",
    lambda gear: FACE.holds(gear) or (RING.holds(gear) and INVOLUTE.holds(gear)),
)
