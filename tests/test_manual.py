"""Every example in the manual is run."""

import re
import shlex
import shutil
import subprocess
import sys
import tomllib

import bpy
import gearwright
import pytest
from gearwright.gear_addon.cli import main
from gearwright.geomlib.documents.report_text import rating_lines
from support.cams import cam_trial
from support.designs import ROOT
from support.random_designs import trial
from support.random_mechanisms import mechanism_trial
from support.scenes import complaints

DOCS = ROOT / "docs"
# The first design of the README is the reducer.toml that other pages refer to.
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(DOCS.rglob("*.md"))]
TEXT = "\n".join(page.read_text("utf-8") for page in PAGES)
SLOW = "housing|--out gearbox |cycloidal-actuator|gearmotor|demo laser-walker|Wall clock|clock.toml"


def blocks(language):
    return [text for kind, text in re.findall(r"```(\w*)\n(.*?)```", TEXT, re.DOTALL) if kind == language]


def tutorial():
    """The file as it stands at the end of Print a gearbox."""
    return "\n".join(
        re.findall(r"```toml\n(.*?)```", (ROOT / "docs/tutorials/print-a-gearbox.md").read_text("utf-8"), re.DOTALL)[1:]
    )


def gearmotor():
    return re.findall(r"```toml\n(.*?)```", (DOCS / "tutorials/design-a-reducer.md").read_text("utf-8"), re.DOTALL)[0]


def slow_ones_swept(texts):
    """A housing, a gearbox, a clock or a framed linkage takes many seconds, so `make test-sweeps` runs those."""
    return [pytest.param(text, marks=[pytest.mark.sweep] * bool(re.search(SLOW, text))) for text in texts]


@pytest.mark.sweep
def test_the_gearmotor_meets_its_life_everywhere_as_its_tutorial_says():
    data = gearwright.report(gearwright.read_design(tomllib.loads(gearmotor())))
    assert not data["warnings"]
    assert [len(shaft["bearings"]) for shaft in data["shafts"].values()] == [2, 2, 2]
    assert all(bearing["life_hours"] >= 20_000 for shaft in data["shafts"].values() for bearing in shaft["bearings"])
    assert all(pair["strength"]["rated_kw"] >= 4 for pair in data["pairs"])
    assert "\n".join(rating_lines(data)) in TEXT


def test_the_tutorial_ends_with_the_example():
    example = gearwright.load_design(ROOT / "assets/examples/motor-gearbox.toml")
    assert gearwright.report(gearwright.read_design(tomllib.loads(tutorial()))) == gearwright.report(example)


def test_the_clock_tutorial_starts_with_the_example():
    assert (ROOT / "assets/examples/clock.toml").read_text("utf-8") in blocks("toml")


def shell_lines(program):
    lines = [line for text in blocks("") for line in text.splitlines()] + re.findall(r"`([^`\n]+)`", TEXT)
    return sorted({line.split("#")[0].strip() for line in lines if line.startswith(f"{program} ")})


@pytest.mark.parametrize(
    "text", slow_ones_swept(text for text in blocks("toml") if "[gears" in text and "[cams" not in text)
)
def test_the_manuals_designs_mesh(text):
    is_mechanism = re.search(
        r'"(pulley|sprocket|cycloidal_disc|crank|clock|lead_screw|fork|escape_wheel|ratchet)"|sector', text
    )
    assert (mechanism_trial if is_mechanism else trial)(tomllib.loads(text)) == "meshes"


@pytest.mark.parametrize("text", [text for text in blocks("toml") if "[cams" in text])
def test_the_manuals_followers_ride_on_their_cams(text):
    assert cam_trial(tomllib.loads(text)) == "runs"


def test_its_other_tables_are_taken(tmp_path, monkeypatch):
    monkeypatch.setenv("GEARWRIGHT_DATA", str(tmp_path))
    for text in (text for text in blocks("toml") if "[gears" not in text and "[cams" not in text):
        tables, design = tomllib.loads(text), tomllib.loads(blocks("toml")[0])
        if "frame" in tables:
            assert tomllib.loads(tutorial()).items() >= tables.items()
            continue
        if tables.keys() & {"cutting", "making"}:
            assert not gearwright.export(gearwright.read_design(design | tables), tmp_path, ["gcode"])
            continue
        (tmp_path / "materials.toml").write_text(text)
        design["defaults"]["material"], design["pairs"][0]["load"] = next(iter(tables)), {"rpm": 100}
        assert gearwright.report(gearwright.read_design(design))["pairs"][0]["strength"]["rated_kw"] > 0


def is_example(line):
    """A line with a placeholder in capitals, or with one word after the program's name, only shows a form."""
    return line.count(" ") > 1 and not re.search(r" [A-Z]{2,}\b", line)


@pytest.mark.parametrize("line", slow_ones_swept(filter(is_example, shell_lines("gearwright"))))
def test_its_commands_run(tmp_path, monkeypatch, capfd, line):
    if "--out reducer.toml" not in line:
        (tmp_path / "reducer.toml").write_text(blocks("toml")[0])
    if "--out gearmotor.toml" not in line:
        (tmp_path / "gearmotor.toml").write_text(gearmotor())
    (tmp_path / "gearbox.toml").write_text(tutorial())
    shutil.copy(ROOT / "assets/examples/clock.toml", tmp_path)
    monkeypatch.chdir(tmp_path)
    status = main(shlex.split(line)[1:])
    # The bpy module can hang on exit with what a command has left in it.
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    printed = capfd.readouterr()
    assert (status, complaints(printed.err)) == (0, "")
    assert re.search("Output: |Weight on " if line.split()[1] == "report" else "Wrote", printed.out)


def test_make_has_the_targets_that_it_names():
    targets = set(re.findall(r"^([a-z-]+):", (ROOT / "Makefile").read_text(), re.MULTILINE))
    assert {"demo", "test"} < {word for line in shell_lines("make") for word in line.split()[1:]} <= targets


def test_its_scripts_run(tmp_path):
    for text in blocks("python"):
        script = f"import gearwright\ngearwright.register()\n{text}"
        subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True, timeout=120)
    assert (tmp_path / "parts" / "wheel.dxf").is_file()
    assert {path.name for path in (tmp_path / "series").glob("*.stl")} == {f"gear-{n}.stl" for n in (16, 24, 32)}


def links(page):
    """Yield each link as the file that it leads to and its anchor, which may be empty."""
    for target, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]+))?\)", page.read_text("utf-8")):
        yield (page.parent / target).resolve() if target else page, anchor


def anchors(page):
    titles = re.findall(r"^#+ (.+)$", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def test_links_lead_to_pages_and_headings_that_are_there():
    for page in [*PAGES, ROOT / "CHANGELOG.md"]:
        for target, anchor in links(page):
            assert target.exists(), (page.name, target)
            assert not anchor or anchor in anchors(target), (page.name, anchor)


def test_no_link_leaves_the_site():
    for page in DOCS.rglob("*.md"):
        assert [target for target, _ in links(page) if not target.is_relative_to(DOCS)] == [], page.name


def test_the_index_and_the_sites_menu_list_every_page():
    pages = set(DOCS.glob("*/*.md"))
    menu = re.findall(r"\w+/[\w-]+\.md", (ROOT / "mkdocs.yml").read_text("utf-8"))
    assert {DOCS / name for name in menu} == pages
    assert {target for target, _ in links(DOCS / "index.md")} >= pages
