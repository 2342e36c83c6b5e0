"""The formats that are written for each part."""

from collections.abc import Callable, Collection, Iterable
from pathlib import Path

from ..assembly import Assembly
from ..curves.template import Template
from ..design.hints import nearest
from ..design.keys import shown
from ..design_files.names import folded
from ..errors import GearwrightError, Notice, blaming
from ..families.common.protocol import Flat
from ..solids.solid import Solid
from .drawing import drawing_files
from .dxf import dxf_text
from .gcode import gcode_text
from .mesh_files import obj_bytes, ply_bytes, stl_bytes
from .plot import plot_svg, ratio_plot
from .step import step_files, step_obstacle

MESH_FORMATS: dict[str, Callable[[Solid], bytes]] = {"stl": stl_bytes, "obj": obj_bytes, "ply": ply_bytes}


def _mesh_writer(kind: str) -> Callable[[Assembly, str], dict[str, bytes]]:
    return lambda assembly, name: {f".{kind}": MESH_FORMATS[kind](assembly.parts[name].form.solid())}


def _template(assembly: Assembly, name: str) -> Template | None:
    form = assembly.parts[name].form
    return form.template() if isinstance(form, Flat) else None


def _dxf(assembly: Assembly, name: str) -> dict[str, bytes]:
    template = _template(assembly, name)
    return {".dxf": dxf_text(template).encode()} if template else {}


def _gcode(assembly: Assembly, name: str) -> dict[str, bytes]:
    template = _template(assembly, name)
    return {".nc": gcode_text(name, template, assembly.design.cutting).encode()} if template else {}


def _plot(assembly: Assembly, name: str) -> dict[str, bytes]:
    """A pair's plot goes by the name of its driver."""
    driven = next((mesh.driven for mesh in assembly.meshes if mesh.driver == name), None)
    plot = ratio_plot(assembly, name)
    return {"-plot.svg": plot_svg(plot, name, driven).encode()} if plot and driven else {}


# Each format's writer returns a part's files, by what follows the part's name.
WRITERS: dict[str, Callable[[Assembly, str], dict[str, bytes]]] = {
    **{kind: _mesh_writer(kind) for kind in MESH_FORMATS},
    "dxf": _dxf,
    "gcode": _gcode,
    "plot": _plot,
    "drawing": drawing_files,
    "step": step_files,
}
_ENDINGS = {"gcode": (".nc",), "plot": ("-plot.svg",), "drawing": ("-drawing.svg", "-drawing.dxf")}
_NOT_FLAT = "only gears with straight teeth are flat"
_WHY_PASSED = {"dxf": _NOT_FLAT, "gcode": _NOT_FLAT, "drawing": "only gears are drawn", "step": "it has no smooth form"}


def chosen_formats(names: Iterable[str], known: Collection[str]) -> list[str]:
    words = names.split(",") if isinstance(names, str) else names
    chosen = list(dict.fromkeys(word.strip().casefold() for word in words if word.strip()))
    for name in chosen:
        if name not in known:
            raise GearwrightError(f"the format {shown(name)} is not known. {nearest(name, known)}")
    return chosen


def part_file_names(names: Collection[str], formats: Iterable[str]) -> list[str]:
    """Return the files that parts of these names may get."""
    endings = [ending for each in formats if each in WRITERS for ending in _ENDINGS.get(each, (f".{each}",))]
    return [name + ending for name in names for ending in endings]


def check_available(formats: Collection[str]) -> None:
    if "step" in formats and (obstacle := step_obstacle()):
        raise GearwrightError(obstacle)


def write_parts(assembly: Assembly, formats: Iterable[str], folder: Path) -> list[Notice]:
    """Write the files, and return a warning for each format that some part, or the design, does not have."""
    notices, names, owners = [], list(assembly.forms), dict[str, str]()
    for chosen in (each for each in formats if each in WRITERS):
        passed = []
        for name in names:
            with blaming(assembly.design.source):
                files = WRITERS[chosen](assembly, name)
            for ending, content in files.items():
                if (owner := owners.setdefault(folded(name + ending), name)) != name:
                    raise GearwrightError(f"{owner} and {name} would both write {name}{ending}. Rename one.")
                (folder / f"{name}{ending}").write_bytes(content)
            passed += [] if files else [name]
        if chosen == "plot" and passed == names:
            notices.append(Notice("not_exported", "no plot was written, as the design has no non-circular pair."))
        elif chosen != "plot" and passed:
            message = f"no {chosen} was written for {', '.join(passed)}: {_WHY_PASSED[chosen]}."
            notices.append(Notice("not_exported", message))
    return notices
