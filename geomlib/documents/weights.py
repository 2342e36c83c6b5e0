"""The report's entry on a weight in words, for the terminal and the page."""

from collections.abc import Iterator, Mapping
from typing import Any

from ..errors import figure

Data = Mapping[str, Any]


def _rough(value: float) -> str:
    return figure(float(f"{value:.3g}"), 9)


def weight_title(weight: Data) -> str:
    return f"Weight on {weight['gear']}"


def weight_sentences(weight: Data) -> Iterator[str]:
    yield (
        f"{figure(weight['mass'])} kg give {_rough(1000 * weight['torque'])} N·mm. "
        f"A drop of {figure(weight['drop'])} mm is {_rough(weight['turns'])} turns of the drum."
    )
    if "running_hours" in weight:
        yield (
            f"It falls {weight['drop_a_day']:.0f} mm a day, runs for {_rough(weight['running_hours'])} hours, "
            f"and gives {_rough(1e6 * weight['power'])} µW."
        )
    if "least_quality" in weight:
        yield (
            f"By estimate, {100 * weight['efficiency']:.0f} % of that reaches {weight['escapement']}, as "
            f"{_rough(1000 * weight['escape_torque'])} N·mm. That keeps the pendulum going if, swinging freely, "
            f"it takes more than {weight['least_halving_time']:.0f} s to lose half of its swing."
        )


def arbor_rows(weight: Data) -> list[dict[str, Any]]:
    return [
        {
            "arbor": arbor["arbor"],
            "on its pivots, N": " and ".join(figure(load, 2) for load in arbor["pivot_loads"]),
            "their friction, N·mm": _rough(1000 * arbor["friction"]),
            "deflection, mm": figure(arbor["deflection"], 4),
            "stress, MPa": figure(arbor["stress"], 1),
        }
        for arbor in weight["arbors"]
    ]
