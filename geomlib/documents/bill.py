"""The bill of materials: what to print, cut and buy, with masses."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from io import StringIO

from ..bodies.body import Body
from ..bodies.stock import Stock
from ..design.keys import NONE
from ..design.processes import PROCESSES
from ..errors import figure
from ..families import kind_of
from ..frames.hub_fittings import keys_of_hub, set_screws_of_hub
from ..hardware.bearings import BALL_BEARINGS
from ..layout.carriers.eccentric import EccentricShaft
from ..machine.assembly import Assembly
from ..machine.hardware import bearing_part
from ..machine.housing import CAST_IRON
from ..machine.parts import Part, Supply
from ..rating.materials import material_of
from ..solids.cores import Core
from ..solids.features import Prism
from .figures import body_figures
from .laminae import as_layers, is_laminated
from .supports import support_note

# In g/cm³.
_STEEL, _CAST_IRON = 7.85, 7.2
_ORDER = ("print", "cut", "make", "buy")
# What a spreadsheet would take for a formula, a number, a date or a truth value.
_NO_TEXT = re.compile(
    r"[\W\d].*|true|false|(jan|feb|m[aä]r|apr|ma[yi]|ju[nl]|aug|sep|o[ck]t|nov|de[cz])[a-z]*[\s./-]*\d+",
    re.IGNORECASE | re.DOTALL,
)


@dataclass(frozen=True)
class BillLine:
    """`mass` is that of one, in g."""

    action: str
    names: tuple[str, ...]
    description: str
    material: str
    mass: float | None
    quantity: int = 1


def is_made(part: Part) -> bool:
    """Say whether a part is printed or cut by the design's process."""
    return not part.item or part.item.supply is Supply.MADE


def is_sheet(body: Body) -> bool:
    """Say whether a part is its cutting outline all through, but for chamfers and marks."""
    if not body.template():
        return False
    if isinstance(body.blank, Stock):
        features = body.construction.features
        return all(isinstance(feature, Prism) and feature.outlined and feature.low <= 0 for feature in features)
    core = body.blank.core
    has_steps = isinstance(core, Core) and len({(step.low, step.high) for step in core.steps}) > 1
    return not (body.collars or body.shoulder or has_steps or body.blank.floor)


def action_of(assembly: Assembly, part: Part) -> str:
    """Return how one comes by a part: "print", "cut", "make" or "buy"."""
    if part.body.blank.is_bought or (part.item and part.item.supply is Supply.BOUGHT):
        return "buy"
    process = assembly.design.making.process
    if process == NONE or not is_made(part):
        return "make"
    return "cut" if process == "laser" and (is_sheet(part.body) or is_laminated(part)) else "print"


def lines_of(assembly: Assembly) -> list[BillLine]:
    """Bought parts that are alike share a line, and so do the copies of a part that is made."""
    merged: dict[tuple[str, str], BillLine] = {}
    parts = assembly.components.values()
    is_cut = assembly.design.making.process == "laser"
    own = [_component(assembly, part) for part in (as_layers(assembly, parts) if is_cut else parts)]
    for line in (
        *own,
        *_springs(assembly),
        *(fitting for part in assembly.parts.values() for fitting in _fittings(assembly, part)),
    ):
        key = "" if line.action == "buy" else line.names[0], line.description
        if line.description and (earlier := merged.get(key)):
            line = replace(
                earlier,
                names=tuple(dict.fromkeys(earlier.names + line.names)),
                quantity=earlier.quantity + line.quantity,
            )
        merged |= {key: line} if line.description else {}
    return sorted(merged.values(), key=lambda line: _ORDER.index(line.action))


def _component(assembly: Assembly, part: Part) -> BillLine:
    action = action_of(assembly, part)
    # Whoever builds a linkage must know which pin has which length.
    is_pin = part.name == part.pin
    line = partial(BillLine, action, tuple(dict.fromkeys((part.body_name, part.name if is_pin else part.body_name))))
    if part.item and not is_made(part):
        mass = _STEEL * part.body.solid().volume / 1000 if part.item.mass is None else part.item.mass
        return line(part.item.description, "" if action == "buy" else part.material or "", mass)

    making = assembly.design.making
    # What a laser cannot cut is printed.
    process = PROCESSES["fdm" if action == "print" and making.process == "laser" else making.process]
    material = part.material or ("" if making.density or action == "buy" else process.material)
    density = 0.0 if action == "buy" else making.density or process.density
    if part.item and part.material == CAST_IRON:
        density = _CAST_IRON
    elif part.material:
        density = material_of(assembly.design.gears[part.member]).density or density
    if part.item:
        description = part.item.description
    else:
        names = [part.name, *(name for name, host in assembly.joined_to.items() if host == part.name)]
        description = " joined to ".join(_described(assembly, name) for name in names)
    if action == "buy" and part.body.collars:
        description += f"; cut to {figure(part.body.envelope.high - part.body.envelope.low, 1)}, and turned as drawn"
    if action == "print" and (note := support_note(part.body.solid(), making.process)):
        description += f"; {note}"
    mass = density * part.body.solid().volume / 1000 if density else None
    return line(description[0].upper() + description[1:], material, mass)


def _described(assembly: Assembly, name: str) -> str:
    part = assembly.parts[name]
    if part.member not in assembly.design.gears:
        return "eccentric shaft" if isinstance(part.body.blank, EccentricShaft) else "planet carrier"
    figures = body_figures(part.body)
    kind = kind_of(figures)
    return f"{kind.describe(figures)} ({kind.size_text(figures)})"


def _springs(assembly: Assembly) -> Iterator[BillLine]:
    """A spring is no part of the scene."""
    for linkage in assembly.linkages:
        for name, follower in linkage.followers.items():
            if follower.spring:
                yield BillLine("buy", (name,), follower.spring.description, "", None)


def _fittings(assembly: Assembly, part: Part) -> Iterator[BillLine]:
    """Yield what goes into a gear. With a frame, these are parts of the scene instead."""
    if assembly.design.frame or not (gear := assembly.design.gears.get(part.member)):
        return
    body, bore = part.body, part.body.blank.core.bore
    fittings = [bearing_part(BALL_BEARINGS[gear.fits])] if gear.fits in BALL_BEARINGS else []
    if bore:
        fittings += [key.hardware for key in keys_of_hub(body, bore, is_saddle=gear.key_type == "saddle")]
    if bore and body.set_screws:
        fittings += [fitting.hardware for fitting in set_screws_of_hub(body.set_screws, bore)]
    for _, item, material in fittings:
        action = "buy" if item.supply is Supply.BOUGHT else "make"
        yield BillLine(action, (part.member,), item.description, material or "", item.mass)


def bill_bytes(assembly: Assembly) -> bytes:
    """Return CSV in UTF-8, with the mark by which Excel knows that."""
    lines, text = lines_of(assembly), StringIO()
    rows = csv.writer(text)
    rows.writerow(["part", "action", "quantity", "description", "material", "mass_g", "total_mass_g", "item"])
    for item, line in enumerate(lines, 1):
        masses = ["", ""] if line.mass is None else [figure(line.mass * count, 2) for count in (1, line.quantity)]
        names, description, material = map(_as_text, (", ".join(line.names), line.description, line.material))
        rows.writerow([names, line.action, line.quantity, description, material, *masses, item])
    return text.getvalue().encode("utf-8-sig")


def _as_text(words: str) -> str:
    """An apostrophe keeps a cell from being worked out. Some spreadsheets start a cell after a semicolon too."""
    words = re.sub(r";(?=\s*[=+@-])", ";'", words)
    return f"'{words}" if _NO_TEXT.fullmatch(words) else words
