"""Renders the examples' thumbnails and the manual's pictures: `python tools/pictures.py [EXAMPLE...]`.

With the Blender program in the variable BLENDER, it takes those of the window too.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
from base64 import b64decode
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path

import bpy
import lib3mf
import numpy as np
import trimesh
from gearwright import export, load_design, read_design
from gearwright.gear_addon.cli import main
from gearwright.gear_addon.scene.blend_files import start_file
from gearwright.gear_addon.scene.rendering import Shot, render_scene
from gearwright.gear_addon.scene.rounding import set_rounded
from gearwright.geomlib.design_files.examples import example_names, example_path
from gearwright.geomlib.documents.page.steps import step_blocks
from gearwright.geomlib.solver import solve
from manifold3d import Manifold
from mathutils import Matrix
from PIL import Image

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"
# The manual's pictures, by the example that each shows.
SHOWN = {
    "planetary": "planetary",
    "rack": "rack",
    "variable-ratio": "noncircular",
    "crown": "crown",
    "handpiece": "handpiece",
    "spiral-bevel": "bevel",
    "worm": "worm",
    "worm-helical": "worm-helical",
    "crossed": "crossed",
    "lantern": "lantern",
    **{
        name: name
        for name in (
            "timing-belt",
            "laser-walker",
            "chain",
            "cycloidal-drive",
            "engine",
            "escapement",
            "ratchet",
            "geneva",
            "lead-screw",
            "hooke-joints",
            "sector",
            "clock-teeth",
            "drawn-curve",
            "globoid",
            "offset-face",
            "walker",
        )
    },
    "corners": "corners",
    "differential": "differential",
    "wolfrom": "wolfrom",
    "motor-gearbox": "motor-gearbox",
}


def render(example: str, out: Path, *flags: str) -> None:
    if main(["render", str(example_path(example)), "--out", str(out), *flags]):
        sys.exit(f"{example} was not rendered.")


@contextmanager
def rendered_to(path: Path) -> Iterator[Path]:
    """Yield a place to render to. Gearwright leaves a record beside what it writes, which the manual must not get."""
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder) / path.name
        yield scratch
        shutil.copy(scratch, path)
    tidy(path)


def still(example: str, path: Path, size: str) -> None:
    with rendered_to(path) as scratch:
        render(example, scratch, "--size", size, "--samples", "12")


def opened(tables: dict, name: str, without: tuple[str, ...] = ()) -> None:
    """Render a design of the manual, with some parts taken off."""
    start_file(solve(read_design(tables)))
    bpy.data.batch_remove([each for each in bpy.data.objects if each.name.startswith(without)])
    shoot(name)


def shoot(name: str) -> None:
    shot = Shot("cycles", (720, 450), 12, None, False, "plastic")
    with rendered_to(IMAGES / f"{name}.png") as scratch:
        render_scene(bpy.context, shot, scratch, lambda _: None)


def on_the_bed(tables: dict, name: str) -> None:
    """Render a design's 3MF file, as lib3mf reads it."""
    model = lib3mf.get_wrapper().CreateModel()
    with tempfile.TemporaryDirectory() as folder:
        export(read_design(tables), folder, ["3mf"])
        model.QueryReader("3mf").ReadFromFile(str(Path(folder) / "parts.3mf"))
    bpy.ops.wm.read_factory_settings(use_empty=True)
    items = model.GetBuildItems()
    while items.MoveNext():
        part = model.GetMeshObjectByID(items.GetCurrent().GetObjectResourceID())
        move = np.array([row[:] for row in items.GetCurrent().GetObjectTransform().Fields])
        points = np.array([each.Coordinates[:] for each in part.GetVertices()]) @ move[:3] + move[3]
        mesh = bpy.data.meshes.new(part.GetName())
        mesh.from_pydata(points.tolist(), [], [each.Indices[:] for each in part.GetTriangleIndices()])
        bpy.context.collection.objects.link(bpy.data.objects.new(mesh.name, mesh))
    shoot(name)


def example_tables(name: str) -> dict:
    return dict(load_design(example_path(name)).tables)


def steps_of_assembly() -> None:
    """Put two pictures of the report side by side."""
    page = "".join(step_blocks(solve(load_design(example_path("nema17-planetary")))))
    pictures = [Image.open(BytesIO(b64decode(data))) for data in re.findall(r"base64,([^\"]+)", page)[3:5]]
    both = Image.new("RGB", (720, max(picture.height for picture in pictures)), "white")
    for number, picture in enumerate(pictures):
        both.paste(picture, (180 + 360 * number - picture.width // 2, 0))
    both.save(IMAGES / "steps.png")
    tidy(IMAGES / "steps.png")


def printed_parts() -> None:
    """Render the pictures of the pages on bodies and frames from their own examples."""

    def blocks(page: str) -> list[dict]:
        text = (IMAGES.parent / f"{page}.md").read_text("utf-8")
        return [tomllib.loads(each) for each in re.findall(r"```toml\n(.*?)```", text, re.DOTALL)]

    gears, bodies, frame = blocks("tutorials/print-a-gearbox")
    opened(gears, "gearbox-1")
    opened(bodies, "gearbox-2")
    opened(bodies | frame, "gearbox-3", ("top_plate", "nut"))
    on_the_bed(bodies | frame, "gearbox-bed")
    opened(blocks("guides/bodies")[0], "bodies")
    opened(blocks("guides/frames")[0], "frame", ("top_plate", "nut"))
    opened(
        example_tables("nema17-planetary"),
        "nema17-planetary",
        ("cover", "ring_spacer_2", "nut", "bearing_plate", "post"),
    )
    opened(example_tables("cycloidal-actuator"), "actuator", ("cover", "pins_spacer_2", "post", "bearing_plate", "nut"))
    opened(example_tables("corners") | {"frame": {}}, "pedestals")
    steps_of_assembly()


def housed() -> None:
    """Render the example of the page on housings on its feet: shut, and beside that without its cover."""
    text = (IMAGES.parent / "guides" / "housings.md").read_text("utf-8")
    assembly = solve(read_design(tomllib.loads(re.findall(r"```toml\n(.*?)```", text, re.DOTALL)[0])))
    assert assembly.housing
    both = Image.new("RGB", (1080, 420))
    for number, without in enumerate([(), ("housing_cover", "breather", "flange_bolt", "bearing_bolt")]):
        start_file(assembly)
        root = bpy.data.objects[assembly.housing.base].parent
        root.matrix_world = Matrix(assembly.housing.pose[:3, :3].T.tolist()).to_4x4() @ root.matrix_world
        bpy.data.batch_remove([part for part in bpy.data.objects if part.name.startswith(without)])
        bpy.context.view_layer.update()
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "picture.png"
            render_scene(bpy.context, Shot("cycles", (540, 420), 12, None, False, "plastic"), path, lambda _: None)
            both.paste(Image.open(path).convert("RGB"), (540 * number, 0))
    both.save(IMAGES / "housing.png")
    tidy(IMAGES / "housing.png")


def wall_clock() -> None:
    """Render the clock as it hangs: whole, and beside that its movement without the front plates."""
    assembly = solve(load_design(example_path("clock")))
    hanging = ("escape_pendulum", "escape_bob", "drum_weight")
    views = [((), 340), (("top_plate", "bearing_plate", "nut", *hanging), 660)]
    both = Image.new("RGB", (1000, 660))
    for number, (without, width) in enumerate(views):
        root = start_file(assembly)
        # The studio's camera looks down, so the clock leans back to face it.
        root.matrix_world = Matrix.Rotation(np.radians(58), 4, "X") @ root.matrix_world
        bpy.data.batch_remove([part for part in bpy.data.objects if part.name.startswith(without)])
        bpy.context.view_layer.update()
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "picture.png"
            render_scene(bpy.context, Shot("cycles", (width, 660), 12, None, False, "plastic"), path, lambda _: None)
            both.paste(Image.open(path).convert("RGB"), (340 * number, 0))
    thumbnail = example_path("clock").with_suffix(".png")
    both.crop((340, 0, 1000, 660)).resize((256, 256), Image.Resampling.LANCZOS).save(thumbnail)
    both.save(IMAGES / "clock.png")
    tidy(thumbnail)
    tidy(IMAGES / "clock.png")


def showpiece() -> None:
    """Render the README's picture. It is a JPEG, as a palette would band its shades."""
    start_file(solve(load_design(example_path("clockwork"))))
    bpy.data.batch_remove([each for each in bpy.data.objects if each.name.startswith(("top_plate", "nut"))])
    parts = [each for each in bpy.data.objects if each.type == "MESH"]
    set_rounded(parts[0].parent, parts, True)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "picture.png"
        render_scene(bpy.context, Shot("cycles", (1200, 620), 12, None, False, "metal"), path, lambda _: None)
        picture = Image.open(path).convert("RGB")
    picture.info.clear()
    picture.save(IMAGES / "clockwork.jpg", quality=92, subsampling=0)


def tool_icon() -> None:
    """Write the toolbar's icon: a header, then the corners of triangles and their colours, a byte each."""
    outline = solve(
        read_design({"gears": {"gear": {"teeth": 9, "module": 1, "bore": 3, "shift": 0.2, "tolerance": 0.03}}})
    )
    solid = outline.parts["gear"].body.solid()
    corners = solid.vertices[solid.triangulated()]
    top = corners[(corners[..., 2] > corners[..., 2].max() - 1e-6).all(axis=1), :, :2]
    places = np.round(128 + 92 * top / abs(top).max()).astype(np.uint8)
    colours = bytes((229, 229, 229, 255)) * (3 * len(top))
    (IMAGES.parents[1] / "assets" / "icons" / "gear.dat").write_bytes(b"VCO\0\xff\xff\0\0" + places.tobytes() + colours)


def from_the_window(blender: str) -> None:
    """Take the pictures of the panel and the tool from the test in Blender's window."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        subprocess.run([sys.executable, Path(__file__).with_name("window.py"), blender, folder], check=True)
        keep_screens(folder)


def keep_screens(folder: Path) -> None:
    def screen(name: str, width: int) -> Image.Image:
        picture = Image.open(folder / f"{name}.png").convert("RGB").crop((0, 26, 1316, 1000))
        return picture.resize((width, width * picture.height // picture.width), Image.Resampling.LANCZOS)

    names = ("panel", "handles", "between", "clockwork-1", "clockwork-2", "identify", "rig-jam", "pressure")
    for name in (*names, "pin-drag", "linkage-fit", "engine-wrist", "engine-free", "engine-running", "contact-jam"):
        screen(name, 1000).save(IMAGES / f"{name}.png")
        tidy(IMAGES / f"{name}.png")
    frames = [screen(each.stem, 760) for each in (*sorted(folder.glob("wall-*.png")), folder / "wall.png")]
    palette = frames[-2].quantize(255, Image.Quantize.FASTOCTREE)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    pauses = [450] * len(rest) + [2500]
    first.save(IMAGES / "gear-tool.gif", save_all=True, append_images=rest, duration=pauses, loop=0, optimize=True)


def tidy(path: Path) -> None:
    """Save a picture with a palette, and without Blender's notes about the machine."""
    picture = Image.open(path).convert("RGB")
    picture = picture.quantize(palette=picture.quantize(255), dither=Image.Dither.FLOYDSTEINBERG)
    picture.info.clear()
    picture.save(path, optimize=True)


def animation(example: str, path: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        render(example, Path(folder), "--assemble", "--size", "360x270", "--samples", "4", "--frames", "1-140")
        frames = [Image.open(each).convert("RGB") for each in sorted(Path(folder).glob("*.png"))[::2]]
    palette = frames[len(frames) // 2].quantize(96)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(path, save_all=True, append_images=rest, duration=80, loop=0, optimize=True)


def housing(path: Path) -> None:
    """Write the housing of the check's worked example, in which a screw boss stands 0.6 mm too high."""

    def rod(x: float, y: float, radius: float, low: float, high: float, sides: int = 48) -> Manifold:
        return Manifold.cylinder(high - low, radius, radius, sides).translate((x, y, low))

    outside = Manifold.hull(rod(0, 0, 31, -16, 16) + rod(54, 0, 37, -16, 16))
    pockets = Manifold.hull(rod(0, 0, 28, -13, 13) + rod(54, 0, 34, -13, 13))
    holes = rod(0, 0, 5.2, -17, 17, 24) + rod(54, 0, 6.2, -17, 17, 24) + rod(60, -27, 1.5, -17, 0, 16)
    mesh = (outside - pockets + rod(60, -27, 4.5, -14, -9.4, 24) - holes).to_mesh()
    trimesh.Trimesh(mesh.vert_properties, mesh.tri_verts).export(path)


if __name__ == "__main__":
    IMAGES.mkdir(exist_ok=True)
    housing(IMAGES.parent / "guides" / "housing.stl")
    for name in sys.argv[1:] or example_names():
        if name == "clock":
            wall_clock()
            continue
        still(name, example_path(name).with_suffix(".png"), "256x256")
        if name in SHOWN:
            still(name, IMAGES / f"{SHOWN[name]}.png", "720x450")
    if not sys.argv[1:] or "motor-gearbox" in sys.argv:
        printed_parts()
    if not sys.argv[1:] or "spiral-bevel" in sys.argv:
        housed()
    if not sys.argv[1:] or "clockwork" in sys.argv:
        showpiece()
        tool_icon()
    if "BLENDER" in os.environ:
        from_the_window(os.environ["BLENDER"])
    if not sys.argv[1:]:
        animation("gearbox", IMAGES / "assembly.gif")
    # The bpy module can hang as it shuts down after a render.
    sys.stdout.flush()
    os._exit(0)
