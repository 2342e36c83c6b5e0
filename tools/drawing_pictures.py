"""Renders the manual's drawings and plots: `python tools/drawing_pictures.py`."""

import re
import tempfile
import tomllib
from pathlib import Path

import pypdfium2
from gearwright import export, read_design, report, simulate
from gearwright.geomlib.design import Design
from gearwright.geomlib.documents.page.shafts import shaft_blocks
from gearwright.geomlib.documents.simulation_plot import simulation_svg

DOCS = Path(__file__).resolve().parents[1] / "docs"
# For the first design of each page: the file of each of its pictures.
PICTURES = {
    "guides/drawings": {
        "drawing-assembly": "assembly-drawing.pdf",
        "drawing-shaft": "wheel_shaft-drawing.pdf",
        "drawing-gear": "wheel-drawing.pdf",
    },
    "tutorials/design-a-reducer": {
        "gearmotor-assembly": "assembly-drawing.pdf",
        "gearmotor-shaft": "crown_shaft-drawing.pdf",
    },
}
_SHADES = 16


def first_design(page: str) -> Design:
    text = (DOCS / f"{page}.md").read_text("utf-8")
    return read_design(tomllib.loads(re.findall(r"```toml\n(.*?)```", text, re.DOTALL)[0]))


def drawings(page: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        export(first_design(page), folder, ["pdf"])
        for name, file in PICTURES[page].items():
            document = pypdfium2.PdfDocument((Path(folder) / file).read_bytes())
            picture = document[0].render(scale=1.4, grayscale=True).to_pil()
            picture.quantize(_SHADES).save(DOCS / "images" / f"{name}.png", optimize=True)


def shaft_plots() -> None:
    """Put the two plots of a shaft side by side, as the report has them."""
    blocks = "".join(shaft_blocks("wheel", report(first_design("guides/shafts"))["shafts"]["wheel"]))
    moments, deflection = re.findall(r"<svg [^>]*>(.*?)</svg>", blocks)
    (DOCS / "images" / "shaft.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 960 270" font-family="sans-serif" font-size="13">'
        f'<rect width="960" height="270" fill="white"/>{moments}<g transform="translate(480)">{deflection}</g></svg>\n',
        "utf-8",
    )


def lost_motion_plot() -> None:
    (DOCS / "images" / "lost-motion.svg").write_text(
        simulation_svg(simulate(first_design("guides/simulating"))), "utf-8"
    )


if __name__ == "__main__":
    for own in PICTURES:
        drawings(own)
    shaft_plots()
    lost_motion_plot()
