"""How large a design may be. Each limit is far above real use, and is applied before the work that it bounds."""

from collections.abc import Mapping

from ..errors import GearwrightError

LARGEST_FILE = 1 << 20
DEEPEST_NESTING = 16
MOST_ROWS = 4000
MOST_GEARS = 500
MOST_PAIRS = 1000
# With each copy of a planet counted.
MOST_PARTS = 6000
# Each adds a term to the drivers, whose expressions Blender cuts at 255 letters.
MOST_INPUTS = 5
# Links and sliders together. A walker with twelve legs has 72.
MOST_LINKS = 120
# Of a linkage's fastest gear, in one cycle. Blender's curves hold a longer one too coarsely.
MOST_CYCLE_TURNS = 200
MOST_TEETH = 50_000
MOST_VERTICES = 10_000_000
# Objects times frames, in one check.
MOST_POSES = 2_000_000


def check_teeth(counts: Mapping[str, int]) -> None:
    if (total := sum(counts.values())) > MOST_TEETH:
        raise GearwrightError(f"gears: they have {total:,} teeth in all. Use at most {MOST_TEETH:,}.")


def check_vertices(counts: Mapping[str, int]) -> None:
    if (total := sum(counts.values())) > MOST_VERTICES:
        name = max(counts, key=counts.__getitem__)
        raise GearwrightError(
            f"gears.{name} would have about {counts[name]:,} vertices and the design {total:,}, and the most is "
            f"{MOST_VERTICES:,}. Use a larger tolerance, narrower faces or fewer teeth."
        )


def check_poses(objects: int, frames: int) -> None:
    if objects * frames > MOST_POSES:
        raise GearwrightError(
            f"{objects:,} objects over {frames:,} frames are more than one check takes. Use at most "
            f"{MOST_POSES // objects:,} frames, or check one collection at a time."
        )
