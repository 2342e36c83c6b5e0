"""The commands and their flags."""

import re
from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path
from typing import Any, NoReturn

from ...geomlib.collision.settings import DEFAULT_REACH
from ...geomlib.design.keys import Table, keys_of
from ...geomlib.design_files.examples import DEFAULT_EXAMPLE
from ...geomlib.errors import GearwrightError
from ...geomlib.fitting import FitKeys
from ...geomlib.identifying.calipers import Readings
from ...geomlib.sizing import Demand
from ...geomlib.tooth_counts import Goal
from ...geomlib.version import VERSION
from ..formats import ENGINES, FORMATS, MATERIALS, MODELS, UNITS
from . import commands, imported_gears, simulating

_METAVARS = {"ratio": "R", "teeth": "A-B"}


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise GearwrightError(f"{self.prog}: {message}. See {self.prog} --help.")


def make_parser() -> ArgumentParser:
    parser = _Parser(
        prog="gearwright",
        description="Gears that really mesh.",
        epilog="Exit status: 0 done, 1 parts interfere, 2 bad input, 3 the check is incomplete.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"gearwright {VERSION}")
    choices = parser.add_subparsers(
        required=True, metavar="{demo,build,check,simulate,report,render,size,train,fit,identify,rig}"
    )

    def add(name: str, summary: str) -> ArgumentParser:
        command = choices.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        module = next(module for module in (commands, imported_gears, simulating) if hasattr(module, name))
        command.set_defaults(command=getattr(module, name))
        return command

    demo = add("demo", "Build one of the built-in examples.")
    demo.add_argument("name", nargs="?", default=DEFAULT_EXAMPLE, metavar="NAME", help="default: %(default)s")
    demo.add_argument("--list", action="store_true", help="name the examples")
    demo.add_argument("--out", type=Path, default=Path("out"), metavar="DIR", help="default: %(default)s")

    build = add("build", "Build, rig, check and export a design.")
    build.add_argument("design", metavar="DESIGN", help="a TOML design file")
    build.add_argument("--out", type=Path, required=True, metavar="DIR", help="the folder for the files")
    for command in (demo, build):
        known = ", ".join(FORMATS)
        command.add_argument("--formats", default="blend,stl", metavar="LIST", help=f"of {known}; default: %(default)s")

    check = add("check", "Check a design, a .blend as it stands, or other programs' models, for collisions.")
    check.add_argument(
        "files", nargs="+", metavar="FILE", help=f"a TOML design file, a .blend, or any number of {' '.join(MODELS)}"
    )
    check.add_argument("--unit", choices=UNITS, help="of .obj, .ply and .stl files; default: mm")
    check.add_argument(
        "--fail-on",
        choices=("overlap", "clash"),
        default="overlap",
        help="what makes the exit status 1; an overlap by facets is no clash; default: %(default)s",
    )
    check.add_argument("--html", type=Path, metavar="OUT.html", help="also write the findings as a page with pictures")
    check.add_argument("--frames", type=int, metavar="N", help="spread this many frames over the motion")
    check.add_argument("--collection", metavar="NAME", help="check only the objects in this collection")
    check.add_argument("--static", action="store_true", help="also measure the gaps between parts at rest")
    check.add_argument("--moving-only", action="store_true", help="leave out clashes of parts at rest")
    check.add_argument("--frames-only", action="store_true", help="do not search between the frames")
    check.add_argument(
        "--reach",
        default=DEFAULT_REACH,
        metavar="MM",
        help="list pairs nearer than this; default: %(default)s",
    )
    check.add_argument("--meshing", action="store_true", help="measure backlash and transmission error")
    check.add_argument("--pattern", type=Path, metavar="OUT.blend", help="also save a copy with the contact pattern")

    simulate = add("simulate", "Turn a design's input, let all else follow by contact, and measure the lost motion.")
    simulate.add_argument("design", metavar="DESIGN", help="a TOML design file")
    simulate.add_argument("--out", type=Path, metavar="DIR", help="write the figures, the plot and the keyed scene")
    simulate.add_argument("--output", metavar="NAME", help="the part whose error is measured; default: the design's")
    simulate.add_argument(
        "--turns", type=float, metavar="N", help="of the input, forward and back; default: 3 teeth of every mesh"
    )
    simulate.add_argument("--friction", type=float, metavar="MU", help="its coefficient at the contacts; default: 0")
    simulate.add_argument("--overlap", type=float, metavar="MM", help="how deep parts may be pressed in; default: 0")

    report = add("report", "Print dimensions, measurements and warnings.")
    report.add_argument("design", metavar="DESIGN", help="a TOML design file")
    for command in (check, simulate, report):
        command.add_argument("--json", action="store_true", help="print JSON and nothing else")

    render = add("render", "Render a design or a .blend.")
    render.add_argument("file", metavar="FILE", help="a TOML design file or a .blend")
    render.add_argument(
        "--out", type=Path, required=True, metavar="PATH", help="a .png, an .mp4, or a folder for numbered frames"
    )
    render.add_argument("--engine", choices=ENGINES, default="cycles", help="default: %(default)s, on the CPU")
    render.add_argument("--size", type=_size, default=(1280, 720), metavar="WxH", help="default: 1280x720")
    render.add_argument("--samples", type=int, default=32, metavar="N", help="default: %(default)s")
    render.add_argument(
        "--frames", type=_span, metavar="A-B", help="a frame or a range; default: all, or the first for a .png"
    )
    render.add_argument("--assemble", action="store_true", help="let the parts fly in before they run")
    render.add_argument(
        "--material", choices=MATERIALS, default="metal", help="for gears that have none; default: %(default)s"
    )

    size = add("size", "Propose pairs or reducers for a duty, and write one as a design file.")
    train = add("train", "Find tooth counts for a ratio, and write one train as a design file.")
    for command, table in ((size, Demand), (train, Goal)):
        _add_keys(command, table, True)
        command.add_argument("--pick", type=int, default=1, metavar="N", help="the proposal to write; default: 1")
        command.add_argument("--out", type=Path, metavar="FILE", help="write that proposal as a design file")
        command.add_argument("--json", action="store_true", help="print JSON and nothing else")
    fit = add("fit", "Find a four-bar whose pen draws a curve, and write it as a design file.")
    fit.add_argument("curve", type=Path, metavar="CURVE", help="an .svg, a .dxf, or a .csv of x and y, in mm")
    _add_keys(fit, FitKeys, True)
    fit.add_argument("--out", type=Path, metavar="FILE", help="write the four-bar as a design file")
    fit.add_argument("--json", action="store_true", help="print JSON and nothing else")
    _add_imported(
        add("identify", "Find what gear a mesh or a DXF is, or what caliper readings are of, and design its copy."),
        add("rig", "Let gears from elsewhere turn together, check them, and save the scene."),
    )
    for command in (command for name, command in choices.choices.items() if name != "report"):
        command.add_argument(
            "--overwrite", action="store_true", help="also replace files that Gearwright did not write, or were changed"
        )
    return parser


def _add_keys(command: ArgumentParser, table: type[Table], requiring: bool) -> None:
    for name, key in keys_of(table).items():
        default = key.fallback or key.default
        usual = f"; default: {default}" if default and not key.required else ""
        words = f" ({', '.join(key.words)})" if key.words and key.default else ""
        stands_for = "Z" if key.type is int and name.endswith("teeth") else _METAVARS.get(name, key.unit)
        way: dict[str, Any] = (
            {"action": "store_const", "const": True}
            if key.type is bool
            else {"metavar": (stands_for or ("NAME" if key.type is str else "N")).upper().replace("°", "DEGREES")}
        )
        flag = f"--{name.replace('_', '-')}"
        command.add_argument(flag, required=key.required and requiring, help=key.help + words + usual, **way)


def _add_imported(identify: ArgumentParser, rig: ArgumentParser) -> None:
    models = " ".join(MODELS)
    identify.add_argument("file", nargs="?", metavar="FILE", help=f"a .dxf, a .blend or one of {models}")
    _add_keys(identify, Readings, False)
    repeated: dict[str, Any] = {"action": "append", "default": []}
    identify.add_argument("--span", metavar="K:W", help="the span W over K teeth; repeatable", **repeated)
    identify.add_argument(
        "--over-pins", metavar="P:M", help="the size M over pins of diameter P; repeatable", **repeated
    )
    identify.add_argument("--part", type=int, default=1, metavar="N", help="the gear to take, if a file has several")
    identify.add_argument("--pick", type=int, default=1, metavar="N", help="the candidate to write; default: 1")
    identify.add_argument("--out", type=Path, metavar="DESIGN", help="write the design of a replacement")
    rig.add_argument("files", nargs="+", metavar="FILE", help=f"a .blend, or any number of {models}")
    rig.add_argument("--out", type=Path, required=True, metavar="RIGGED.blend", help="the file to write")
    rig.add_argument(
        "--input", metavar="NAME", help="the gear or carrier that is turned; default: a small one at an end"
    )
    rig.add_argument("--held", metavar="NAME", help="a gear or carrier that stands still; default: rings", **repeated)
    rig.add_argument("--turns", metavar="N", help="of the input over the frames; default: 1, or what a rack allows")
    rig.add_argument("--collection", metavar="NAME", help="rig and check only the objects in this collection")
    rig.add_argument("--move", action="store_true", help="move gears that jam or stand too far apart")
    for command in (identify, rig):
        command.add_argument("--unit", choices=UNITS, help="of a file that names none; default: mm")
        command.add_argument("--json", action="store_true", help="print JSON and nothing else")


def _size(text: str) -> tuple[int, int]:
    if not (found := re.fullmatch(r"([0-9]{1,5})[xX×]([0-9]{1,5})", text)):
        raise ArgumentTypeError(f"{text!r} is not a size such as 1280x720")
    return int(found[1]), int(found[2])


def _span(text: str) -> tuple[int, int]:
    found = re.fullmatch(r"([0-9]{1,6})(?:(?:-|:|\.\.)([0-9]{1,6}))?", text)
    if not found or int(found[2] or found[1]) < int(found[1]):
        raise ArgumentTypeError(f"{text!r} is not a frame such as 7 or a rising range such as 1-60")
    return int(found[1]), int(found[2] or found[1])
