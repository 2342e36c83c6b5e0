"""All the sizes of an escapement: those that its keys state, and the usual ones for the rest."""

from dataclasses import dataclass
from functools import cached_property
from math import ceil, degrees, pi, radians, sqrt, tan, tau
from typing import Any

from ...design.making_keys import Making
from ...design.processes import PROCESSES, kerf
from .kinds import EscapeKeys
from .layout import EscapementLayout
from .outlines import AnchorForm, ToothForm
from .pendulum import length_for, period_for

# In modules.
_DEPTH, _TIP, _CLEARANCE, _SHALLOWEST_LOCK, _LEAST_ROOM = 2.25, 0.04, 0.25, 0.05, 0.1
# In modules: the most that a process may ask of the usual sizes.
_MOST_ALLOWANCE, _WIDEST_TIP, _DEEPEST_LOCK = 0.1, 0.4, 0.3
# As a share of the radius: the usual depth of few teeth.
_DEEPEST = 0.3
# In the least backlash of a process: the thinnest tip that it makes, the least lock, and the usual room behind a
# tooth. The tip is also so many kerfs wide. All four are the project's own estimates.
_LEAST_TIP, _LEAST_LOCK, _ROOM = 4.0, 3.0, 2.0
_TIP_IN_KERFS = 3.0
# In degrees: the usual lift times the teeth, and the most that it is.
_LIFT_BY_TEETH, _MOST_LIFT = 90.0, 6.0
# In degrees: the usual lean of a tooth's front, that times the teeth for few of them, and the angle at its tip.
_LEAN, _LEAN_BY_TEETH, _WEDGE = 8.0, 100.0, 14.0
# The usual amplitude, in the angles at which a tooth escapes.
_USUAL_SWING = 1.5
# In mm: the rods that are sold.
_ARBORS = (1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 8.0, 10.0, 12.0)
# The usual one is at most these shares of the gap between the pivot and the tips, and of the wheel's radius.
_ARBOR_OF_GAP, _ARBOR_OF_RADIUS = 1 / 3, 0.12
# The usual bob is so many times the root of the pendulum's length in mm across, in steps of so many mm.
_BOB, _BOB_STEP = 4.0, 5.0
# The radius of the anchor's boss, and the width of its arms, in the arbor's diameter.
_BOSS = 1.5
_BEATS_A_PERIOD, _SECONDS_AN_HOUR = 2, 3600


@dataclass(frozen=True)
class EscapementSizes:
    keys: EscapeKeys
    making: Making

    @property
    def radius(self) -> float:
        return self.keys.scale * self.keys.teeth / 2

    @property
    def span(self) -> float:
        return self.keys.anchor_span or self.keys.teeth // 4 + 0.5

    @property
    def lever(self) -> float:
        """From the anchor's pivot to the middle of a pallet."""
        return self.radius * tan(pi * self.span / self.keys.teeth)

    @property
    def error(self) -> float:
        """By how much the process may miss a size."""
        return PROCESSES[self.making.process].least_backlash

    @property
    def allowance(self) -> float:
        """As much of that as the usual sizes make room for. Teeth that are too small for more get a warning."""
        return min(self.error, _MOST_ALLOWANCE * self.keys.scale)

    @property
    def least_tip(self) -> float:
        return max(_LEAST_TIP * self.error, _TIP_IN_KERFS * kerf(self.making))

    @property
    def least_lock(self) -> float:
        """As a length, on a pallet. No mesh holds one that is within its tolerance."""
        return max(_LEAST_LOCK * self.error, _SHALLOWEST_LOCK * self.keys.scale, 4 * self.tolerance)

    @property
    def tolerance(self) -> float:
        return self.keys.mesh_tolerance(self.keys.scale)

    @property
    def clearance(self) -> float:
        """Between the teeth and what they pass."""
        return max(_CLEARANCE * self.keys.scale, _ROOM * self.allowance)

    @property
    def tip_width(self) -> float:
        usual = round(max(_TIP * self.keys.scale, min(self.least_tip, _WIDEST_TIP * self.keys.scale)), 4)
        return usual if self.keys.tip_width is None else self.keys.tip_width

    @property
    def front_lean(self) -> float:
        """In degrees, as is that of the back."""
        usual = max(_LEAN, _LEAN_BY_TEETH / self.keys.teeth)
        return usual if self.keys.front_lean is None else self.keys.front_lean

    @property
    def back_lean(self) -> float:
        return self.front_lean + _WEDGE if self.keys.back_lean is None else self.keys.back_lean

    def tooth_width(self, lock: float) -> float:
        """Return how much of the drop a tooth takes up. A pallet goes behind it as deep as the lock before it moves."""
        return self.tip_width + lock * self.lever * tan(radians(self.back_lean))

    @cached_property
    def layout(self) -> EscapementLayout:
        keys = self.keys
        lift = radians(keys.lift_angle or min(_LIFT_BY_TEETH / keys.teeth, _MOST_LIFT))
        needed_lock = min(self.least_lock, _DEEPEST_LOCK * keys.scale) / self.lever
        lock = radians(keys.lock_angle) if keys.lock_angle else max(lift / 3, needed_lock)
        room = max(_ROOM * self.allowance, _LEAST_ROOM * keys.scale)
        usual_drop = max(tau / keys.teeth / 6, (self.tooth_width(lock) + room) / self.radius)
        return EscapementLayout(
            teeth=keys.teeth,
            radius=self.radius,
            span=self.span,
            drop=radians(keys.drop_angle) if keys.drop_angle else usual_drop,
            lift=lift,
            lock=lock,
            amplitude=radians(keys.amplitude) if keys.amplitude else _USUAL_SWING * (lift + lock) / 2,
        )

    @cached_property
    def tooth(self) -> ToothForm:
        keys, layout = self.keys, self.layout
        reach = abs(layout.entry.locking) * (layout.amplitude + layout.escaping)
        usual_depth = max(min(_DEPTH * keys.scale, _DEEPEST * self.radius), reach + self.clearance)
        return ToothForm(
            depth=keys.tooth_depth or usual_depth,
            tip_width=self.tip_width,
            front_lean=radians(self.front_lean),
            back_lean=radians(self.back_lean),
        )

    @property
    def arbor(self) -> float:
        room = min(_ARBOR_OF_GAP * (abs(self.layout.pivot) - self.radius), _ARBOR_OF_RADIUS * self.radius)
        return self.keys.arbor or max((size for size in _ARBORS if size <= room), default=_ARBORS[0])

    @property
    def anchor(self) -> AnchorForm:
        return AnchorForm(boss=_BOSS * self.arbor, arm_width=_BOSS * self.arbor, clearance=self.clearance)

    @property
    def period(self) -> float:
        """The usual one is a whole number of seconds, with a pendulum at least twice as long as the wheel is wide."""
        if self.keys.pendulum_length:
            return period_for(self.keys.pendulum_length)
        return self.keys.period or float(ceil(period_for(4 * self.radius)))

    @property
    def pendulum_length(self) -> float:
        """Of the simple pendulum with its period."""
        return length_for(self.period)

    @property
    def bob_diameter(self) -> float:
        usual = _BOB_STEP * max(round(_BOB * sqrt(self.pendulum_length) / _BOB_STEP), 1)
        return self.keys.bob_diameter or min(usual, self.pendulum_length / 2)

    def figures(self) -> dict[str, Any]:
        """Return its entries in the report. Those that are keys too have the names and the units of these."""
        layout = self.layout
        return {
            "diameter": 2 * self.radius,
            "tip_diameter": 2 * self.radius,
            "root_diameter": 2 * (self.radius - self.tooth.depth),
            "tooth_depth": self.tooth.depth,
            "tip_width": self.tip_width,
            "front_lean": self.front_lean,
            "back_lean": self.back_lean,
            "drop_angle": degrees(layout.drop),
            "lift_angle": degrees(layout.lift),
            "lock_angle": degrees(layout.lock),
            "amplitude": degrees(layout.amplitude),
            "escaping_angle": degrees(layout.escaping),
            "anchor_span": layout.span,
            "anchor_distance": abs(layout.pivot),
            "inner_pallet_radius": abs(layout.entry.let_off),
            "outer_pallet_radius": abs(layout.entry.locking),
            "arbor": self.arbor,
            "period": self.period,
            "beats_per_hour": _BEATS_A_PERIOD * _SECONDS_AN_HOUR / self.period,
            "pendulum_length": self.pendulum_length,
            "bob_diameter": self.bob_diameter,
        }
