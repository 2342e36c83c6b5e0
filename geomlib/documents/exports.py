"""The formats that are written for each part, and those for all parts at once."""

import json
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import replace
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from ..curves.template import Template
from ..design.hints import nearest
from ..design.keys import shown
from ..design.processes import kerf
from ..design_files.names import folded
from ..errors import GearwrightError, Notice, blaming, listed
from ..machine.assembly import Assembly
from ..machine.parts import Part
from ..output import Batch
from ..solids.solid import Solid
from ..version import VERSION
from .allowances import as_cut, as_laid, as_printed
from .bill import action_of, bill_bytes, is_made, is_sheet
from .drawing import (
    ASSEMBLY_PDF,
    assembly_drawing_files,
    assembly_drawing_names,
    assembly_pdf_files,
    drawing_files,
    drawn_shafts,
    pdf_files,
    second_sheet_names,
)
from .dxf import dxf_text
from .gcode import gcode_text
from .laminae import as_layers
from .mesh_files import obj_bytes, ply_bytes, stl_bytes
from .plot import plot_svg, ratio_plot
from .sheets import nested_sheets, sheet_files, sheet_name
from .step import ASSEMBLY_STEP, step_assembly_files, step_files, step_obstacle
from .svg import svg_text
from .three_mf import three_mf

MESH_FORMATS: dict[str, Callable[[Solid], bytes]] = {"stl": stl_bytes, "obj": obj_bytes, "ply": ply_bytes}
Parts = Mapping[str, Part]
_THREE_MF, _BILL = "parts.3mf", "bom.csv"


def _firsts(parts: Parts) -> dict[str, Part]:
    return {name: part for name, part in parts.items() if name == part.body_name}


def _gears(assembly: Assembly) -> Parts:
    return _firsts(assembly.parts)


def _drawn(assembly: Assembly) -> Parts:
    return {**_gears(assembly), **{name: assembly.components[name] for name in drawn_shafts(assembly)}}


def _made(assembly: Assembly) -> Parts:
    return {name: part for name, part in _firsts(assembly.components).items() if is_made(part)}


def _outlined(assembly: Assembly) -> Parts:
    """Joined gears are cut one by one, and so are the layers of a drum."""
    frame = {name: part for name, part in _made(assembly).items() if part.item}
    return {part.name: part for part in as_layers(assembly, {**_gears(assembly), **frame}.values())}


class Writer(NamedTuple):
    """`files` returns those of one of the `parts`, by what follows its name. `reason` is why a part may have none."""

    parts: Callable[[Assembly], Parts]
    files: Callable[[Assembly, str], dict[str, bytes]]
    endings: tuple[str, ...]
    reason: str = ""


def _mesh_writer(kind: str) -> Writer:
    def files(assembly: Assembly, name: str) -> dict[str, bytes]:
        return {
            f".{kind}": MESH_FORMATS[kind](as_printed(name, assembly.components[name].body, assembly.design.making))
        }

    return Writer(_made, files, (f".{kind}",))


def _outline_writer(ending: str, text: Callable[[Assembly, str, Template], str]) -> Writer:
    def files(assembly: Assembly, name: str) -> dict[str, bytes]:
        template = _outlined(assembly)[name].body.template()
        return {ending: text(assembly, name, template).encode()} if template else {}

    return Writer(
        _outlined,
        files,
        (ending,),
        "only gears with straight teeth and no crowning or end relief, plates and spacers are flat",
    )


def _gcode(assembly: Assembly, name: str, template: Template) -> str:
    """The offset of [cutting] comes before the kerf."""
    cutting, making = assembly.design.cutting, assembly.design.making
    if "offset" not in cutting.stated and kerf(making):
        return gcode_text(name, as_cut(name, template, making), replace(cutting, offset=0.0), kerf(making) / 2)
    return gcode_text(name, template, cutting)


def _plot(assembly: Assembly, name: str) -> dict[str, bytes]:
    """A pair's plot goes by the name of its driver."""
    driven = next((mesh.driven for mesh in assembly.meshes if mesh.driver == name), None)
    plot = ratio_plot(assembly, name)
    return {"-plot.svg": plot_svg(plot, name, driven).encode()} if plot and driven else {}


WRITERS: dict[str, Writer] = {
    **{kind: _mesh_writer(kind) for kind in MESH_FORMATS},
    "dxf": _outline_writer(".dxf", lambda assembly, name, own: dxf_text(as_cut(name, own, assembly.design.making))),
    "svg": _outline_writer(
        ".svg", lambda assembly, name, own: svg_text(name, as_cut(name, own, assembly.design.making))
    ),
    "gcode": _outline_writer(".nc", _gcode),
    "plot": Writer(_gears, _plot, ("-plot.svg",)),
    "drawing": Writer(
        _drawn,
        drawing_files,
        ("-drawing.svg", "-drawing.dxf"),
        "only gears and shafts are drawn",
    ),
    "pdf": Writer(_drawn, pdf_files, ("-drawing.pdf",), "only gears and shafts are drawn"),
    "step": Writer(lambda assembly: _firsts(assembly.components), step_files, (".step",), "it has no smooth form"),
}


def _three_mf(assembly: Assembly) -> tuple[dict[str, bytes], list[Notice]]:
    """Beside a laser, it holds the parts that cannot be cut; or all, if there are none such."""
    making, made = assembly.design.making, _made(assembly)
    made = {name: part for name, part in made.items() if action_of(assembly, part) != "buy"} or made
    made = {name: part for name, part in made.items() if action_of(assembly, part) != "cut"} or made
    solids = {name: as_laid(name, part.body, making) for name, part in made.items()}
    copies = [part.body_name for part in assembly.components.values() if part.body_name in made]
    content, notices = three_mf(assembly.design.name, solids, copies, complex(*making.bed))
    return {_THREE_MF: content}, notices


class WholeWriter(NamedTuple):
    """`files` returns those for all parts at once, by name, with its warnings. `names` are those it may write."""

    subject: str
    names: Callable[[Assembly], list[str]]
    files: Callable[[Assembly], tuple[dict[str, bytes], list[Notice]]]


def _nested_names(assembly: Assembly) -> list[str]:
    """A design that has no laser cuts no part, and so has no sheets."""
    return [sheet_name(number + 1) for number in range(len(nested_sheets(assembly)))]


WHOLE_WRITERS: dict[str, WholeWriter] = {
    "3mf": WholeWriter("the printed parts", lambda _: [_THREE_MF], _three_mf),
    "bom": WholeWriter(
        "the bill of materials", lambda _: [_BILL], lambda assembly: ({_BILL: bill_bytes(assembly)}, [])
    ),
    "svg": WholeWriter("a sheet of nested parts", _nested_names, sheet_files),
    "drawing": WholeWriter(
        "the assembly drawing", assembly_drawing_names, lambda assembly: (assembly_drawing_files(assembly), [])
    ),
    "pdf": WholeWriter(
        "the assembly drawing",
        lambda assembly: [ASSEMBLY_PDF] if assembly.design.frame else [],
        lambda assembly: (assembly_pdf_files(assembly), []),
    ),
    "step": WholeWriter("the whole assembly", lambda _: [ASSEMBLY_STEP], step_assembly_files),
}
FORMATS = tuple(dict.fromkeys((*WRITERS, *WHOLE_WRITERS)))


def chosen_formats(names: Iterable[str], known: Collection[str]) -> list[str]:
    words = names.split(",") if isinstance(names, str) else names
    chosen = list(dict.fromkeys(word.strip().casefold() for word in words if word.strip()))
    for name in chosen:
        if name not in known:
            raise GearwrightError(f"the format {shown(name)} is not known. {nearest(name, known)}")
    return chosen


def part_file_names(assembly: Assembly, formats: Collection[str]) -> list[str]:
    """Return the files that these formats may write."""
    writers = [WRITERS[word] for word in formats if word in WRITERS]
    own = [name + ending for writer in writers for name in writer.parts(assembly) for ending in writer.endings]
    if "drawing" in formats:
        own += second_sheet_names(assembly)
    return own + [name for word in formats if word in WHOLE_WRITERS for name in WHOLE_WRITERS[word].names(assembly)]


def batch_of(assembly: Assembly, *more_names: str) -> Batch:
    """An earlier export is of the same design if it shares the name of a gear, or that of the design's file."""
    design = assembly.design
    checksum = sha256(json.dumps([VERSION, design.tables], sort_keys=True).encode()).hexdigest()
    names = [*design.gears, Path(design.source).name, *more_names]
    return Batch(checksum, [folded(name) for name in names if name])


def check_available(formats: Collection[str]) -> None:
    if "step" in formats and (obstacle := step_obstacle()):
        raise GearwrightError(obstacle)


def write_parts(assembly: Assembly, formats: Collection[str], folder: Path) -> list[Notice]:
    """Write the files, and return a warning for each format that some part, or the design, does not have."""
    notices, owners = list[Notice](), dict[str, str]()
    with blaming(assembly.design.source):
        for chosen in (word for word in formats if word in WRITERS):
            notices += _write_each(assembly, chosen, folder, owners)
        for writer in (WHOLE_WRITERS[word] for word in formats if word in WHOLE_WRITERS):
            notices += _write_whole(assembly, writer, folder, owners)
    if assembly.design.making.process == "laser" and not {"svg", "dxf", "gcode"}.isdisjoint(formats):
        notices += _thick_notices(assembly)
    return notices


def _write_each(assembly: Assembly, chosen: str, folder: Path, owners: dict[str, str]) -> list[Notice]:
    writer, passed = WRITERS[chosen], []
    for name in (parts := writer.parts(assembly)):
        files = writer.files(assembly, name)
        for ending, content in files.items():
            if (owner := owners.setdefault(folded(name + ending), name)) != name:
                raise GearwrightError(f"{owner} and {name} would both write {name}{ending}. Rename one.")
            (folder / f"{name}{ending}").write_bytes(content)
        passed += [] if files else [name]
    if chosen == "plot":
        message = "no plot was written, as the design has no non-circular pair."
        return [Notice("not_exported", message)] if len(passed) == len(parts) else []
    return (
        [Notice("not_exported", f"no {chosen} was written for {', '.join(passed)}: {writer.reason}.")] if passed else []
    )


def _write_whole(assembly: Assembly, writer: WholeWriter, folder: Path, owners: Mapping[str, str]) -> list[Notice]:
    files, notices = writer.files(assembly)
    for name, content in files.items():
        if owner := owners.get(folded(name)):
            raise GearwrightError(f"{owner} and {writer.subject} would both write {name}. Rename {owner}.")
        (folder / name).write_bytes(content)
    return notices


def _thick_notices(assembly: Assembly) -> list[Notice]:
    bodies = {name: part.body for name, part in _outlined(assembly).items()}
    names = [name for name, body in bodies.items() if body.template() and not is_sheet(body)]
    message = "the outline leaves out hubs, set screws and recesses. Print those parts"
    return [Notice("not_flat", f"{listed(names)}: {message}.")] if names else []
