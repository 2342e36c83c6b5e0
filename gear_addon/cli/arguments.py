"""The commands and their flags."""

import re
from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path
from typing import Any, NoReturn

from ...geomlib.assembly.sizing import Demand
from ...geomlib.assembly.tooth_counts import Goal
from ...geomlib.collision.check import DEFAULT_REACH
from ...geomlib.design.keys import keys_of
from ...geomlib.design_files.examples import DEFAULT_EXAMPLE
from ...geomlib.errors import GearwrightError
from ...geomlib.version import VERSION
from ..formats import ENGINES, FORMATS, MATERIALS, MODELS, UNITS
from . import commands

_METAVARS = {"ratio": "R", "teeth": "A-B"}


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise GearwrightError(f"{self.prog}: {message}. See {self.prog} --help.")


def make_parser() -> ArgumentParser:
    parser = _Parser(
        prog="gearwright",
        description="Gears that really mesh.",
        epilog="Exit status: 0 done, 1 parts interfere, 2 bad input.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"gearwright {VERSION}")
    choices = parser.add_subparsers(required=True, metavar="{demo,build,check,report,render,size,train}")

    def add(name: str, summary: str) -> ArgumentParser:
        command = choices.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        command.set_defaults(command=getattr(commands, name))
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
    check.add_argument("--static", action="store_true", help="let any overlap of parts at rest count as interference")
    check.add_argument("--frames-only", action="store_true", help="do not search between the frames")
    check.add_argument(
        "--reach",
        default=DEFAULT_REACH,
        metavar="MM",
        help="list pairs nearer than this; default: %(default)s",
    )
    check.add_argument("--meshing", action="store_true", help="measure backlash and transmission error")
    check.add_argument("--pattern", type=Path, metavar="OUT.blend", help="also save a copy with the contact pattern")

    report = add("report", "Print dimensions, measurements and warnings.")
    report.add_argument("design", metavar="DESIGN", help="a TOML design file")
    for command in (check, report):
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

    size = add("size", "Propose the most compact spur pairs for a duty, and write one as a design file.")
    train = add("train", "Find tooth counts for a ratio, and write one train as a design file.")
    for command, table, out in ((size, Demand, "sized.toml"), (train, Goal, "train.toml")):
        for name, key in keys_of(table).items():
            default = "" if key.required or key.type is bool else f"; default: {key.fallback or key.default}"
            words = f" ({', '.join(key.words)})" * bool(key.words and key.default)
            way: dict[str, Any] = (
                {"action": "store_const", "const": True}
                if key.type is bool
                else {"metavar": _METAVARS.get(name, key.unit or ("NAME" if key.type is str else "N")).upper()}
            )
            flag = f"--{name.replace('_', '-')}"
            command.add_argument(flag, required=key.required, help=key.help + words + default, **way)
        command.add_argument("--pick", type=int, default=1, metavar="N", help="the proposal to write; default: 1")
        command.add_argument("--out", type=Path, default=Path(out), metavar="FILE", help="default: %(default)s")
        command.add_argument("--json", action="store_true", help="print JSON and nothing else")
    return parser


def _size(text: str) -> tuple[int, int]:
    if not (found := re.fullmatch(r"([0-9]{1,5})[xX×]([0-9]{1,5})", text)):
        raise ArgumentTypeError(f"{text!r} is not a size such as 1280x720")
    return int(found[1]), int(found[2])


def _span(text: str) -> tuple[int, int]:
    found = re.fullmatch(r"([0-9]{1,6})(?:(?:-|:|\.\.)([0-9]{1,6}))?", text)
    if not found or int(found[2] or found[1]) < int(found[1]):
        raise ArgumentTypeError(f"{text!r} is not a frame such as 7 or a rising range such as 1-60")
    return int(found[1]), int(found[2] or found[1])
