"""The bores and rims that gears get from a frame, where they give none themselves."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product
from math import copysign, floor, hypot, inf

import numpy as np

from ..design import Carrier, Design, PartKeys
from ..design.body_keys import Rim
from ..design.clicks import loose_gears, loose_groups, solids_of
from ..design.keys import AUTO, NONE, KeyGroup
from ..design.making_keys import Frame
from ..design.part_keys import SHAPE_KEYS
from ..design_files.bores import with_fitted_bore
from ..errors import Change, GearwrightError, figure, listed, lower_limit, upper_limit
from ..families import KINDS
from ..graphs import connected_groups
from ..hardware.bearings import BALL_BEARINGS, BEARING_BORES, BEARINGS
from ..hardware.motors import Motor
from ..hardware.parallel_keys import standard_key
from ..hardware.screws import SCREWS, Screw, screw_for
from ..layout.carriers.eccentric import EccentricShaft
from ..machine.assembly import Assembly
from ..machine.rods import THINNEST_KEYED
from ..machine.rooms import swept_volumes
from ..machine.summary import output_of
from ..solids.contours import fastened_bore
from ..solids.cores import Backing, Core
from .axes import plan_axes
from .motor import motor_of
from .shafts import is_pressed
from .site import no_frame

# A shaft or a pin is at most this share of the root diameter of its gear.
_SHARE = 0.4
# A shaft is at most this share of the distance to a pin of a linkage on its gear.
_SHARE_OF_CRANK = 0.3
# Round a screw's hole, in mm.
WALL = 2.0
# In mm: the least wall of a hollow shaft or an eccentric.
_SLEEVE_WALL = 1.5
# In mm: the thickest shaft that a frame chooses by the size of the gears, and where one must pass through another.
_THICKEST, _THICKEST_SLEEVED = 30.0, 8.0
# In mm: the thinnest shaft that has a seal.
_THINNEST_SEALED = 3.0
# A shaft through such a bore is as thick at its ends.
_ROUND_ENDED = ("round", "d", "double_d")


def without_features(design: Design) -> Design:
    def bare(gear: PartKeys) -> PartKeys:
        gear = replace(gear, set_screw=None, spokes=None, holes=None, chamfer=(0.0, 0.0), joined=False)
        return gear if gear.bore else replace(gear, keyway=False, bore_shape="round")

    return replace(design, gears={name: bare(gear) for name, gear in design.gears.items()})


def screw_of(frame: Frame) -> Screw:
    return SCREWS[frame.screw] if frame.screw != AUTO else screw_for(max(frame.shaft or 0.0, 5.0))


def fitted_to_frame(design: Design, bare: Assembly) -> Design:
    """Return the design with every bore, the rims of its rings and the frame's `shaft` settled."""
    frame = design.frame
    assert frame
    for gear in design.gears.values():
        if fault := KINDS[gear.kind].frame_fault:
            raise no_frame(fault)
    motor = motor_of(frame)
    driven = next(line for line in design.shafts if bare.input in line) if motor else []
    open_ = [name for line in design.shafts if line is not driven for name in line if _is_open(design, name)]
    sizing = [name for name in open_ if name not in design.carrier_of and not _is_eccentric(bare, name)]
    rings = [name for name, gear in design.gears.items() if gear.side < 0 and name not in design.held]
    sleeves = plan_axes(bare).sleeves
    frame = replace(frame, shaft=_shaft(frame, bare, sizing or rings, is_sleeved=bool(sleeves)))
    if not (open_ or rings or design.carriers or "shaft" in frame.stated) and any(pair.load for pair in design.pairs):
        # No gear takes that diameter, and the screws should suit the shaft that bears the most.
        frame = replace(frame, shaft=max(gear.shaft_diameter for gear in design.gears.values()) or frame.shaft)
    assert frame.shaft
    gears, carriers = dict(design.gears), dict(design.carriers)
    for line in design.shafts:
        diameter = line_diameter(design, line[0], frame.shaft)
        if line[0] in sleeves:
            diameter = line_diameter(design, line[0], sleeve_diameter(design, sleeves[line[0]], frame.shaft))
        _check_thickest(design, line)
        if line[0] in design.carrier_of:
            gears |= _planets(design, bare, line, frame.shaft)
            continue
        _check_loose(design, line)
        solids = solids_of(design, line)
        carries_torque = len(solids) > 1 or not {*bare.inputs, output_of(bare), *design.held}.isdisjoint(line)
        for name in (name for name in line if _is_open(design, name)):
            if name in carriers:
                size = (
                    min(diameter, _largest_in_eccentric(design, bare, name)) if _is_eccentric(bare, name) else diameter
                )
                carriers[name] = _carrier_on(carriers[name], motor if line is driven else None, size * carries_torque)
            elif motor and line is driven:
                gears[name] = _on_motor(gears[name], frame, motor)
                _check_room(bare, frame, "motor", name, gears[name].bore_diameter)
            else:
                gears[name] = _on_shaft(design, bare, frame, line, name, diameter)
        gears |= _gripping(gears, line, diameter)
        if carries_torque:
            gears |= _fastened(replace(design, gears=gears), bare, line)
    gears |= _beside_rings(replace(design, gears=gears), frame, bare)
    return replace(design, gears=gears | _rings(design, frame, bare), carriers=carriers, frame=frame)


def _check_thickest(design: Design, line: Sequence[str]) -> None:
    """No seat on a part that is its own shaft can be thicker than that part allows."""
    gears = [design.gears[name] for name in line if name in design.gears]
    for shaft, gear in product(gears, gears):
        if shaft.is_own_shaft and gear.shaft_diameter > shaft.thickest_shaft:
            most = upper_limit(shaft.thickest_shaft)
            raise gear.refuse(
                "bore", f"is wider than the ends of {shaft.name}, which is its shaft. Use at most {most}."
            )


def _check_loose(design: Design, line: Sequence[str]) -> None:
    for group in loose_groups(design, line):
        if len(solids := solids_of(design, group)) > 1:
            cause = f"a click makes {listed(solids)} loose on their shaft, so nothing joins them"
            raise no_frame(cause, f"Give {solids[1]} joined = true")
        if held := next((name for name in group if name in design.held), None):
            raise no_frame(
                f"a click makes {held} loose on its shaft, so nothing can hold it", "Take it from motion.held"
            )
        if fixed := next((name for name in group if name in design.carriers or _takes_torque(design, name)), None):
            raise no_frame(f"{fixed} is fixed to its shaft, so its click cannot slip", "Give it a plain round bore")


def _given(design: Design, line: Sequence[str]) -> PartKeys | None:
    """Return the first gear of a line that has a bore. That of a hand follows from the others."""
    gears = (design.gears[name] for name in line if name in design.gears)
    return next((gear for gear in gears if gear.bore_diameter and not gear.grips_shaft), None)


def line_diameter(design: Design, member: str, usual: float) -> float:
    line = next(line for line in design.shafts if member in line)
    stated = [gear.shaft_diameter for gear in [_given(design, line)] if gear]
    stated += [design.carriers[name].bore for name in line if name in design.carriers and design.carriers[name].bore]
    most = min((design.gears[name].thickest_shaft for name in line if name in design.gears), default=inf)
    if usual > most:
        usual = max((bore for bore in BEARING_BORES if bore <= most), default=BEARING_BORES[0])
    return next(iter(stated), usual)


def sleeve_diameter(design: Design, inner: str, usual: float) -> float:
    """Return that of a hollow shaft, whose wall has room for a flat, round the shaft of a line."""
    bore = line_diameter(design, inner, usual)
    walls = ((size, fastened_bore(size).inner_radius - bore / 2) for size in BEARING_BORES)
    if not (size := next((size for size, wall in walls if wall >= _SLEEVE_WALL), None)):
        raise no_frame(f"no bearing is large enough for a hollow shaft round that of {inner}", "Use a thinner shaft")
    return size


def _is_eccentric(bare: Assembly, name: str) -> bool:
    return isinstance(bare.parts[name].body.blank, EccentricShaft)


def _largest_in_eccentric(design: Design, bare: Assembly, name: str) -> float:
    """A disc without a bore makes room for any shaft, but that should leave it a web."""
    disc = design.gears[design.carriers[name].planets[0]]
    radius = bare.parts[name].body.blank.envelope.radius - _SLEEVE_WALL
    most = 2 * (radius if disc.bore else bare.parts[disc.name].body.envelope.radius / 6)
    return max((bore for bore in BEARING_BORES if bore <= most), default=BEARING_BORES[0])


def _carrier_on(carrier: Carrier, motor: Motor | None, diameter: float) -> Carrier:
    if not motor:
        return replace(carrier, bore=diameter)
    if not motor.shaft.across_flats:
        raise no_frame(f"{carrier.name} has no set screw to grip a round shaft", "Use a motor with a flat")
    return replace(carrier, **motor.shaft._asdict())


def _on_motor(gear: PartKeys, frame: Frame, motor: Motor) -> PartKeys:
    if isinstance(frame.motor, str):
        return with_fitted_bore(replace(gear, fits=frame.motor))
    return replace(gear, **motor.shaft._asdict())


def _planets(design: Design, bare: Assembly, line: Sequence[str], most: float) -> dict[str, PartKeys]:
    """Planets on one pin are joined, as nothing else would pass torque from one to the next."""
    gears = {name: design.gears[name] for name in line if name in design.gears and design.gears[name].side > 0}
    given = _given(design, line)
    room = min((_SHARE * 2 * _room(bare, name) for name in gears), default=0.0)
    bore = given.shaft_diameter if given else min(floor(2 * room) / 2 or float(f"{room:.2g}"), most)
    for name, gear in gears.items():
        # A disc's bore follows from its eccentric.
        if _is_open(design, name) and not KINDS[gear.kind].rides_on_eccentric:
            gear = replace(gear, bore=bore)
        gears[name] = replace(gear, joined=gear.on_shaft_of in gears)
    return gears


def _is_open(design: Design, name: str) -> bool:
    if carrier := design.carriers.get(name):
        return not carrier.bore
    gear = design.gears[name]
    return gear.side > 0 and not (gear.bore or gear.is_own_shaft or gear.grips_shaft)


def _on_shaft(
    design: Design, bare: Assembly, frame: Frame, line: Sequence[str], name: str, diameter: float
) -> PartKeys:
    """A gear without a bore takes that of another on its shaft, with its shape."""
    if (given := _given(design, line)) and name not in loose_gears(design, line):
        return replace(design.gears[name], bore=diameter, **{key: given.value_of(key) for key in SHAPE_KEYS})
    key = "bearing" if "shaft" not in frame.stated and frame.bearing != AUTO else "shaft"
    _check_room(bare, frame, key, name, diameter, is_hollow=diameter != frame.shaft)
    return replace(design.gears[name], bore=diameter)


def _gripping(gears: Mapping[str, PartKeys], line: Sequence[str], usual: float) -> dict[str, PartKeys]:
    """A hand gets the round bore of its shaft's end, which is as thick as passes all other bores."""
    own = [gears[name] for name in line if name in gears]
    others = [gear for gear in own if gear.bore_diameter and not gear.grips_shaft]
    passing = [gear.shaft_diameter if gear.bore_shape in _ROUND_ENDED else gear.across_flats for gear in others]
    passing += [BEARINGS[gear.shaft_bearings].bore for gear in own if gear.shaft_bearings != AUTO]
    most = min(filter(None, passing), default=usual)
    end = max((bore for bore in BEARING_BORES if bore <= most), default=most)
    for gear in own:
        if gear.grips_shaft and gear.bore and gear.bore != end:
            raise gear.refuse("bore", f"does not fit the end of its shaft. Use {figure(end)}, or leave it out.")
    return {gear.name: replace(gear, bore=end) for gear in own if gear.grips_shaft}


def _takes_torque(design: Design, name: str) -> bool:
    gear = design.gears[name]
    return bool(gear.keyway or (gear.set_screw and gear.hub) or gear.bore_shape != "round" or is_pressed(design, name))


def _fastened(design: Design, bare: Assembly, line: Sequence[str]) -> dict[str, PartKeys]:
    """Give each solid on a line a keyway or a flat, unless it has another means to pass on torque."""
    line = [name for name in line if name not in loose_gears(design, line)]
    gears = {name: design.gears[name] for name in line if name in design.gears and design.gears[name].side > 0}
    joints = [(name, gear.on_shaft_of or "") for name, gear in gears.items() if gear.joined]
    is_keyed = any(gear.keyway for gear in gears.values())
    is_shaped = len(gears) < len(line) or any(gear.bore_shape != "round" for gear in gears.values())
    changed = {}
    for solid in connected_groups(gears, joints):
        # A bore that is "auto" is none in the trial of the design from which it gets its number.
        has_bore = any(name in gears and gears[name].bore_diameter for name in solid)
        if not has_bore or any(name not in gears or _takes_torque(design, name) for name in solid):
            continue
        bored = [gears[name] for name in solid if gears[name].bore_diameter and gears[name].fits not in BALL_BEARINGS]
        if not bored or any(gear.states("bore_shape") for gear in bored):
            way_out = "Give it a plain bore, a keyway or a set screw"
            raise no_frame(f"nothing passes torque between {solid[0]} and its shaft", way_out)
        # A shop cuts a keyway more easily than a flat, where a bore that is stated or housed has room for one.
        is_housed = bool(design.frame and design.frame.housing)
        is_for_shop = design.making.process == NONE and (is_housed or any(gear.states("bore") for gear in bored))
        wants_key = not is_shaped and (is_keyed or is_for_shop) and all(_has_room_for_key(bare, gear) for gear in bored)
        for gear in bored:
            flats = fastened_bore(gear.bore_diameter).across_flats
            changed[gear.name] = (
                replace(gear, keyway=True) if wants_key else replace(gear, bore_shape="d", across_flats=flats)
            )
    return changed


def _has_room_for_key(bare: Assembly, gear: PartKeys) -> bool:
    if gear.bore_diameter < THINNEST_KEYED or not (key := standard_key(gear.bore_diameter)):
        return False
    room = min(_room(bare, gear.name), gear.hub.diameter / 2 if gear.hub else inf)
    corner = hypot(gear.bore_diameter / 2 + key.hub_depth, key.width / 2)
    return room - corner >= bare.parts[gear.name].body.envelope.scale and not (gear.spokes or gear.holes)


def _room(bare: Assembly, name: str) -> float:
    """Return the radius inside which a bore must lie."""
    core = bare.parts[name].body.blank.core
    return (
        core.steps[-1].radius
        if isinstance(core, Core) and name in bare.design.gears
        else bare.parts[name].body.envelope.radius / 2
    )


def _shaft(frame: Frame, bare: Assembly, names: list[str], is_sleeved: bool) -> float:
    if frame.bearing != AUTO and frame.shaft not in (None, bore := BEARINGS[frame.bearing].bore):
        raise frame.refuse(
            "shaft", f"is not the bore of {frame.quote('bearing')}. Use {figure(bore)}, or another bearing."
        )
    if frame.shaft and frame.shaft < BEARING_BORES[0]:
        raise frame.refuse("shaft", f"is thinner than any bearing's bore. Use at least {figure(BEARING_BORES[0])}.")
    if frame.shaft or frame.bearing != AUTO:
        return frame.shaft or BEARINGS[frame.bearing].bore
    most = 2 * _SHARE * min(_room(bare, name) for name in names or [bare.input])
    # A crank's pin must pass the retainer and the spacers on its shaft.
    most = min([most, *(_SHARE_OF_CRANK * abs(pin.point) for pin in bare.design.pins.values() if pin.on in names)])
    most = min(most, _THICKEST_SLEEVED if is_sleeved else _THICKEST)
    most = max(most, _THINNEST_SEALED) if frame.housing else most
    return max((bore for bore in BEARING_BORES if bore <= most), default=BEARING_BORES[0])


def _check_room(bare: Assembly, frame: Frame, key: str, name: str, diameter: float, is_hollow: bool = False) -> None:
    if diameter <= (most := 2 * _room(bare, name) - bare.parts[name].body.envelope.scale):
        return
    if is_hollow:
        raise no_frame(f"{name} is too small for a hollow shaft of Ø{figure(diameter)}", "Use a thinner shaft")
    way_out = f"Use at most {upper_limit(most)}" if key == "shaft" and most >= BEARING_BORES[0] else "Use larger gears"
    raise frame.refuse(key, f"leaves too thin a wall round the bore of {name}. {way_out}.")


def _beside_rings(design: Design, frame: Frame, bare: Assembly) -> dict[str, PartKeys]:
    """Move a gear on the shaft of a ring away from that, to make room for the ring's flange."""
    moved = {}
    for name, gear in design.gears.items():
        ring = design.gears.get(gear.on_shaft_of or "")
        if ring and ring.side < 0 < gear.side and ring.name not in design.held and gear.shaft_offset is None:
            offset = float(bare.seen_from(ring.name, name)[2, 3])
            room = flange_thickness(frame.shaft or 0.0) + frame.gap + screw_of(frame).diameter
            moved[name] = replace(gear, shaft_offset=round(offset + copysign(room, offset), 6))
    return moved


def flange_thickness(shaft: float) -> float:
    """Return that of the floor of a ring's flange."""
    return max(shaft, 4.0)


def hubs_for_motor(design: Design, bare: Assembly) -> Iterator[list[Change]]:
    """Yield the keys for a hub and a set screw on the motor's gear, if that has none: below it, and then above."""
    motor = design.frame and motor_of(design.frame)
    gear = design.gears.get(bare.input)
    core = bare.parts[bare.input].body.blank.core
    if not (motor and gear and isinstance(core, Core) and KeyGroup.FASTENING in KINDS[gear.kind].groups) or gear.hub:
        return
    screw = screw_for(motor.shaft.bore)
    length = core.high - core.low + 2 * bolt_margin(screw)
    for side in ("below", "above"):
        hub = {"diameter": motor.shaft.bore + 3 * screw.diameter, "length": length, "side": side}
        yield [Change(gear.place, "hub", hub), Change(gear.place, "set_screw", {})]


def bolt_margin(screw: Screw) -> float:
    """Return how much material goes round a screw's axis."""
    return max(screw.clearance_hole / 2 + WALL, screw.head / 2 + 1)


def _rings(design: Design, frame: Frame, bare: Assembly) -> dict[str, PartKeys]:
    """Each ring gets room for screws. Those of the rings that are held lie on one circle, clear of all that turns."""
    margin = bolt_margin(screw := screw_of(frame))
    backs = {
        name: back
        for name, gear in design.gears.items()
        if gear.side < 0 and not gear.holes and name not in design.carrier_of
        if frame.plates or name not in design.held
        if isinstance(back := bare.parts[name].body.blank.core, Backing)
    }
    circles = {name: back.near + max(design.gears[name].chamfer) + margin for name, back in backs.items()}
    held = [name for name in backs if name in design.held]
    for name in held:
        axis = bare.parts[name].mount[:2, 3]
        coaxial = [volume for volume in swept_volumes(bare) if np.allclose(volume.pose[:2, 3], axis, atol=1e-6)]
        reach = [
            circles[volume.owner]
            if volume.owner in held
            else max(volume.outer, circles.get(volume.owner, 0.0) + margin) + frame.gap + margin
            for volume in coaxial
        ]
        if motor := motor_of(frame):
            reach += [motor.side / 2 + screw.head / 2 + 1, motor.circle / 2 + motor.screw.head / 2 + 0.5 + margin]
        circles[name] = max(reach)
    return {name: _with_rim(design.gears[name], circles[name] + margin - back.near) for name, back in backs.items()}


def _with_rim(gear: PartKeys, least: float) -> PartKeys:
    if not (gear.rim and gear.states("rim")):
        return replace(gear, rim=Rim(thickness=round(least + 1e-6, 6), place=f"{gear.place}.rim"))
    if gear.rim.thickness < least:
        cause = "leaves no room for the frame's screws"
        raise GearwrightError(f"{gear.rim.quote('thickness')} {cause}. Use at least {lower_limit(least)}.")
    return gear
