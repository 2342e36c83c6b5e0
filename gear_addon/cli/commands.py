"""What each command does. Blender is loaded only once a command needs it and its design has been accepted."""

from argparse import Namespace
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

from ...geomlib.design import Motion
from ...geomlib.design.keys import Key, keys_of
from ...geomlib.design.limits import check_poses
from ...geomlib.design.values import clean_value
from ...geomlib.design_files.examples import example_names, example_path
from ...geomlib.design_files.files import load_design, save_design
from ...geomlib.design_files.reading import read_design
from ...geomlib.documents import report as reports
from ...geomlib.documents.exports import batch_of, check_available, chosen_formats
from ...geomlib.documents.findings import check_text
from ...geomlib.documents.report_text import rating_lines, report_text, warnings_text
from ...geomlib.errors import GearwrightError, blaming
from ...geomlib.fitting import fit_four_bar, read_curve, read_fit_keys
from ...geomlib.machine.assembly import Assembly
from ...geomlib.output import all_or_none, check_replaceable, protected
from ...geomlib.sizing import Proposal, propose, read_demand
from ...geomlib.solver import solve
from ...geomlib.tooth_counts import propose_trains, read_goal
from ...geomlib.tooth_counts.proposals import TrainProposal
from ..formats import FORMATS, PAGE
from .exits import DONE, INTERFERENCE, Answer, exit_status
from .loading import blender, load_models, model_paths, run_check
from .terminal import json_text


def report(options: Namespace) -> Answer:
    data = reports.report(solve(load_design(options.design)))
    text = json_text(data) if options.json else report_text(data)
    return Answer(text, INTERFERENCE if data["jams"] else DONE)


def demo(options: Namespace) -> Answer:
    if options.list:
        width = max(map(len, example_names())) + 2
        return Answer("\n".join(f"{name:<{width}}{load_design(example_path(name)).name}" for name in example_names()))
    return build(Namespace(design=example_path(options.name), **vars(options)))


def build(options: Namespace) -> Answer:
    with blaming("--formats"):
        formats = chosen_formats(options.formats, FORMATS)
    check_available(formats)
    assembly = solve(load_design(options.design))
    check_poses(len(assembly.components), assembly.design.motion.frames)
    figures = reports.report(assembly)
    out, of_check = options.out, ["check.json", *([PAGE] if "html" in formats else [])]
    check_replaceable(out, ["assembly.blend"] if "blend" in formats else [], options.overwrite)
    # The folder holds one report, and so one design.
    batch = batch_of(assembly, "report.json")
    with ExitStack() as writing, blender():
        from ..scene.blend_files import save_file, start_file
        from ..scene.exporting import write_files, write_page
        from ..scene_check.checking import Request

        folder = writing.enter_context(all_or_none(out, options.overwrite, batch))
        options.progress.stage("Writing the parts")
        root = start_file(assembly)
        if "blend" in formats:
            save_file(folder / "assembly.blend")
        passed_over = write_files(root, assembly, [word for word in formats if word not in ("blend", "html")], folder)
        (folder / "report.json").write_bytes(json_text(figures).encode() + b"\n")
        names = {*of_check, *(path.name for path in folder.iterdir())}
        # Any parts take their places before the check, unless its files may yet be refused.
        if set(formats) - {"html"} and (options.overwrite or not protected(out, of_check)):
            writing.close()
            folder = writing.enter_context(all_or_none(out, options.overwrite, batch_of(assembly, "report.json")))
        findings = run_check(Request(meshing="html" in formats), options.progress)
        if "html" in formats:
            write_page(assembly, findings, folder)
        (folder / "check.json").write_bytes(json_text(findings).encode() + b"\n")
    batch.removed, batch.kept = ([name for name in stale if name not in names] for stale in (batch.removed, batch.kept))
    warnings = [*figures["warnings"], *(notice.data() for notice in (*passed_over, *batch.notices()))]
    lines = [
        warnings_text({"warnings": [warning for warning in warnings if warning not in findings["warnings"]]}),
        check_text(findings),
        *rating_lines(figures),
        batch.removed_text(),
        f"Wrote {', '.join(sorted(names))} to {options.out}",
    ]
    return Answer("\n".join(filter(None, lines)), exit_status(findings))


def check(options: Namespace) -> Answer:
    if options.pattern and options.pattern.suffix.casefold() != ".blend":
        raise GearwrightError(f"--pattern {options.pattern} is not a .blend. Give a name that ends so.")
    if options.html and options.html.suffix.casefold() not in (".html", ".htm"):
        raise GearwrightError(f"--html {options.html} is not an .html. Give a name that ends so.")
    for path in filter(None, (options.html, options.pattern)):
        check_replaceable(path.parent, [path.name], options.overwrite)
    models, source = model_paths(options.files, options.unit), ", ".join(options.files)
    assembly = None if models else _assembly_of(source, options.frames)
    frames = None if assembly else options.frames
    if assembly:
        check_poses(len(assembly.components), assembly.design.motion.frames)
    with blender(), ExitStack() as outputs:
        import bpy

        from ..scene.blend_files import save_file
        from ..scene_check.checking import Request
        from ..scene_check.pattern import paint_scene
        from ..scene_check.showing import findings_html

        notices = []
        if models:
            notices = load_models(models, options.unit)
        else:
            _load(source, assembly)
        html, pattern = (
            path and outputs.enter_context(all_or_none(path.parent, options.overwrite)) / path.name
            for path in (options.html, options.pattern)
        )
        request = Request(
            frames=frames,
            collection=options.collection,
            static=options.static,
            moving_only=options.moving_only,
            between=not options.frames_only,
            reach=options.reach,
            meshing=options.meshing and not pattern,
            notices=notices,
        )
        with blaming(source):
            data = run_check(request, options.progress)
            if pattern:
                data["meshes"] = paint_scene(bpy.context)
        if html:
            name = ", ".join(Path(file).name for file in options.files)
            html.write_bytes(findings_html(bpy.context, name, data).encode(errors="replace"))
        if pattern:
            save_file(pattern)
    text = json_text(data) if options.json else check_text(data)
    return Answer(text, exit_status(data, facets_pass=options.fail_on == "clash"))


def render(options: Namespace) -> Answer:
    assembly = _assembly_of(options.file, None)
    with blender():
        import bpy

        from ..scene.rendering import Shot, render_scene

        _load(options.file, assembly)
        shot = Shot(
            options.engine,
            options.size,
            options.samples,
            options.frames,
            options.assemble,
            options.material,
            options.overwrite,
        )
        notes = render_scene(bpy.context, shot, options.out, options.progress.stage("Rendering"))
    return Answer("\n".join([*notes, f"Wrote {options.out}"]))


def size(options: Namespace) -> Answer:
    return _write_pick(propose(read_demand(vars(options))), options)


def train(options: Namespace) -> Answer:
    return _write_pick(propose_trains(read_goal(vars(options))), options)


def fit(options: Namespace) -> Answer:
    keys = read_fit_keys(vars(options))
    with blaming(str(options.curve)):
        fitted = fit_four_bar(read_curve(options.curve), keys)
    data = reports.rounded(fitted.data())
    if options.out:
        save_design(fitted.design, options.out, overwrite=options.overwrite)
        data["written"] = str(options.out)
    ending = f"Wrote {options.out}" if options.out else "To write it as a design file, add --out FILE."
    lines = [fitted.text(), warnings_text(data), ending]
    return Answer(json_text(data) if options.json else "\n".join(filter(None, lines)))


def _write_pick(proposals: Sequence[Proposal | TrainProposal], options: Namespace) -> Answer:
    chosen = proposals[clean_value(Key(int, "", limits=(1, len(proposals))), options.pick, "--pick") - 1]
    lines = [f"{number}. {proposal.text()}" for number, proposal in enumerate(proposals, 1)]
    lines += chosen.figures.get("notes", ())
    data = {"proposals": reports.rounded([proposal.figures for proposal in proposals])}
    if options.out:
        save_design(chosen.design, options.out, overwrite=options.overwrite)
        lines.append(f"Wrote proposal {options.pick} to {options.out}")
        data["written"] = str(options.out)
    else:
        lines.append("To write one as a design file, add --out FILE and --pick N.")
    return Answer(json_text(data) if options.json else "\n".join(lines))


def _assembly_of(file: str, frames: int | None) -> Assembly | None:
    """Solve a design file, with its motion over `frames` if given. A .blend gives None."""
    if Path(file).suffix.casefold().startswith(".blend"):
        return None
    design = load_design(file)
    if frames is not None:
        motion = {
            **design.tables.get("motion", {}),
            "frames": clean_value(keys_of(Motion)["frames"], frames, "--frames"),
        }
        design = read_design({**design.tables, "motion": motion}, design.source)
    return solve(design)


def _load(file: str, assembly: Assembly | None) -> None:
    from ..scene.blend_files import open_file, start_file

    if assembly:
        start_file(assembly)
    else:
        open_file(Path(file))
