"""Gearwright: gears that really mesh.

This module is the whole public Python interface. Importing it does not import Blender; `build`, `check` and
`paint_contact` do so when they are called.
"""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .geomlib import fitting as _fitting
from .geomlib.collision.settings import DEFAULT_REACH as _DEFAULT_REACH
from .geomlib.design import Design
from .geomlib.design_files.files import load_design, save_design
from .geomlib.design_files.reading import read_design
from .geomlib.documents import exports as _exports
from .geomlib.documents import simulation_files as _simulation_files
from .geomlib.documents.report import report as _report
from .geomlib.documents.report import rounded as _rounded
from .geomlib.errors import GearwrightError
from .geomlib.errors import blaming as _blaming
from .geomlib.output import all_or_none as _all_or_none
from .geomlib.output import check_replaceable as _check_replaceable
from .geomlib.simulating.options import read_options as _read_options
from .geomlib.simulating.runs import simulate_design as _simulate_design
from .geomlib.solver import solve as _solve
from .geomlib.solver.jams import jams as _jams

if TYPE_CHECKING:
    import bpy

__all__ = [
    "Design",
    "GearwrightError",
    "build",
    "check",
    "export",
    "fit",
    "load_design",
    "paint_contact",
    "read_design",
    "register",
    "report",
    "save_design",
    "simulate",
    "unregister",
]


def report(design: Design) -> dict[str, Any]:
    """Return dimensions, measurements and warnings, as `gearwright report --json` prints them."""
    return _report(_solve(design))


def export(
    design: Design, folder: str | os.PathLike[str], formats: Iterable[str] = ("stl",), *, overwrite: bool = False
) -> list[dict[str, str]]:
    """Write each part's files into `folder`, all or none, and remove those that an earlier state of it left there.

    Return warnings: first that the design jams, if it does, and then about parts that a format passed over. A file
    that Gearwright did not write, or that was changed since, is replaced only with `overwrite`.
    """
    assembly, chosen = _solve(design), _exports.chosen_formats(formats, _exports.FORMATS)
    batch = _exports.batch_of(assembly)
    with _all_or_none(Path(folder), overwrite, batch) as temporary:
        notices = [*_jams(assembly), *_exports.write_parts(assembly, chosen, temporary)]
    return [notice.data() for notice in (*notices, *batch.notices())]


def fit(
    curve: str | os.PathLike[str] | Sequence[Sequence[float]],
    *,
    timing: str = "free",
    ends: str = "auto",
    span: float | None = None,
    transmission: float | None = None,
    size: float | None = None,
) -> tuple[Design, dict[str, Any]]:
    """Return a four-bar whose pen draws a curve, and what `gearwright fit --json` prints of it.

    The curve is the path of an SVG, a DXF or a CSV file, or a list of points (x, y) in millimetres.
    """
    values = {"timing": timing, "ends": ends, "span": span, "transmission": transmission, "size": size}
    keys = _fitting.read_fit_keys(values)
    path = Path(curve) if isinstance(curve, str | os.PathLike) else None
    with _blaming(str(path or "curve")):
        fitted = _fitting.fit_four_bar(_fitting.read_curve(path) if path else _fitting.as_curve(curve), keys)
    return fitted.design, _rounded(fitted.data())


def simulate(
    design: Design,
    folder: str | os.PathLike[str] | None = None,
    *,
    output: str | None = None,
    turns: float | None = None,
    friction: float = 0.0,
    overlap: float = 0.0,
    overwrite: bool = False,
) -> dict[str, Any]:
    """Turn the input, let all else follow by contact, and return what `gearwright simulate --json` prints.

    With a `folder`, also write that and the plot there. A file that Gearwright did not write, or that was changed
    since, is replaced only with `overwrite`.
    """
    assembly = _solve(design)
    options = _read_options(assembly, {"output": output, "turns": turns, "friction": friction, "overlap": overlap})
    if folder is not None:
        _check_replaceable(Path(folder), [_simulation_files.FIGURES, _simulation_files.PLOT], overwrite)
    with _blaming(design.source):
        data = _rounded(_simulate_design(assembly, options))
    if folder is not None:
        with _all_or_none(Path(folder), overwrite, _simulation_files.simulation_batch(assembly, data)) as temporary:
            _simulation_files.write_simulation(data, temporary)
    return data


def build(design: Design) -> "bpy.types.Object":
    """Add the rigged gears to the current scene, and return the empty that carries and turns them."""
    import bpy

    from .gear_addon.scene.assemblies import add_assembly

    return add_assembly(bpy.context, _solve(design))


def check(
    *,
    frames: int | None = None,
    collection: str | None = None,
    static: bool = False,
    moving_only: bool = False,
    between: bool = True,
    reach: float = _DEFAULT_REACH,
    meshing: bool = False,
) -> dict[str, Any]:
    """Check the current scene as it stands, and return what `gearwright check --json` prints."""
    import bpy

    from .gear_addon.scene_check.checking import Request, check_scene

    request = Request(
        frames=frames,
        collection=collection,
        static=static,
        moving_only=moving_only,
        between=between,
        reach=reach,
        meshing=meshing,
    )
    return check_scene(bpy.context, request)


def paint_contact() -> list[dict[str, Any]]:
    """Paint the contact pattern on the gears of the current scene, and return the `meshes` of a check."""
    import bpy

    from .gear_addon.scene_check.pattern import paint_scene

    return paint_scene(bpy.context)


def register() -> None:
    """Add the panel, the operators and the command to Blender."""
    from .gear_addon import registration

    registration.register()


def unregister() -> None:
    from .gear_addon import registration

    registration.unregister()
