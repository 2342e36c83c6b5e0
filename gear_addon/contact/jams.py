"""A jam on the timeline."""

from math import floor
from typing import Any

from .records import StoredStoppage

# The check's markers have another, so that each is cleared alone.
_MARK = "⚠ "


def jam_title(stoppage: StoredStoppage) -> str:
    return {"jam": "Jam", "friction": "Jam by friction"}.get(stoppage.cause, "Runs away")


def mark_jam(scene: Any, stoppage: StoredStoppage | None) -> None:
    for marker in [marker for marker in scene.timeline_markers if marker.name.startswith(_MARK)]:
        scene.timeline_markers.remove(marker)
    if stoppage:
        names = " × ".join(dict.fromkeys(name for touch in stoppage.touches for name in touch.parts))
        text = f"{_MARK}{jam_title(stoppage).lower()}{': ' if names else ''}{names}"
        scene.timeline_markers.new(text, frame=floor(stoppage.frame + 0.5))
