"""The whole machine under its load: what comes out of it, what it loses, and which of its parts are the weakest."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from math import tau
from typing import Any

from ..design.load_keys import AGMA_6034
from ..errors import Notice, listed
from ..machine.assembly import Assembly
from ..machine.summary import output_of
from .efficiency import power_figures, rated_efficiencies
from .forces import forces_of, tangential_forces
from .heat import HeatBalance, heat_balance
from .linkages import loaded_linkages
from .margins import Margin
from .ratings import Rating
from .shafts.misalignments import shaft_misalignments
from .shafts.ratings import rate_shafts
from .statics import Names, power_flow

# So many parts are named as the weakest, unless more fail.
_WEAKEST = 5


class MachineRating:
    def __init__(self, assembly: Assembly, ratings: Sequence[Rating]) -> None:
        self._assembly, self.ratings = assembly, ratings
        self._efficiencies = rated_efficiencies(ratings)
        of_teeth = {
            rating.pair_load.pairing.pair.names: rating.factors.tooth_efficiencies
            for rating in ratings
            if rating.factors and rating.factors.tooth_efficiencies
        }
        self._forces = forces_of(assembly, tangential_forces(assembly), {**self._efficiencies, **of_teeth})
        self.shafts = rate_shafts(assembly, self._forces).shafts
        self._flow = power_flow(assembly, assembly.input, output_of(assembly))
        driven = assembly.speeds.trains[assembly.input]
        # The ratings of the input's train, from the input on.
        self._own = [rating for rating in ratings if rating.pair_load.pairing.pair.driver in driven]

    @cached_property
    def _power(self) -> float:
        """The watts that go in, as stated. That is the most which any pair carries."""
        return max((rating.pair_load.power or 0.0 for rating in self._own), default=0.0)

    @property
    def _rated_power(self) -> float:
        """A train that states no power is taken at what its weakest teeth bear."""
        return self._power or min((rating.rated_power for rating in self._own if rating.forces), default=0.0)

    @cached_property
    def losses(self) -> dict[str, float]:
        """In W. Those of the oil that the gears churn are not among them."""
        teeth = 1 - self._flow.efficiency(True, self._efficiencies) if self._flow else 0.0
        # DIN 3996 has the bearings and the seals of a worm drive among the losses of its teeth.
        pairs = (rating.pair_load for rating in self.ratings if rating.pair_load.load.method == AGMA_6034)
        counted = {name for own in pairs if own.load.oil_type for name in own.pairing.pair.names}
        shafts = [shaft.losses() for shaft in self.shafts.values() if counted.isdisjoint(shaft.line.members)]
        return {
            "teeth": teeth * self._power,
            "bearings": sum(own for own, _ in shafts),
            "seals": sum(own for _, own in shafts),
        }

    def power_figures(self) -> dict[str, Any]:
        if not (self._power and self._flow):
            return power_figures(self._assembly, self.ratings)
        other_losses = (self.losses["bearings"] + self.losses["seals"]) / self._power
        return power_figures(self._assembly, self.ratings, other_losses) | {"losses": self.losses}

    @cached_property
    def _heat(self) -> HeatBalance | None:
        if not (self._assembly.housing and self._power and self._flow):
            return None
        ambient = max(rating.pair_load.load.ambient_temperature for rating in self._own)
        worms = [rating.factors for rating in self._own if rating.pair_load.load.method == AGMA_6034]
        transfer = next((factors["k"] for factors in worms if factors), None)
        return heat_balance(self._assembly, sum(self.losses.values()), ambient, transfer)

    def housing_figures(self) -> dict[str, Any]:
        """Heights count from the soles of its feet."""
        if not (housing := self._assembly.housing):
            return {}
        figures = {
            "material": housing.material or "printed",
            "wall": housing.wall,
            "foot_bolt": housing.foot_bolt,
            "oil_litres": housing.oil_litres,
            "oil_level": housing.oil_level - housing.soles,
            "dips": dict(housing.dips),
        }
        return figures | ({"heat": self._heat.figures} if self._heat else {})

    def pair_figures(self, names: Names) -> dict[str, Any]:
        figures: dict[str, Any] = {"forces": forces} if (forces := self._forces.on_drivers.get(names)) else {}
        if bent := shaft_misalignments(self._assembly).get(names):
            figures["shaft_misalignment"] = max(bent, key=abs)
        return figures

    @cached_property
    def margins(self) -> list[Margin]:
        """The weakest of each part, from the weakest part up. All that fail are among them."""
        every = [margin for rating in self.ratings for margin in _tooth_margins(rating)]
        every += [margin for shaft in self.shafts.values() for margin in shaft.margins]
        if self._heat and (heat := self._heat.figures)["loss"]:
            criterion = f"oil at {heat['oil_temperature']:.0f} °C"
            every.append(Margin("housing", criterion, heat["allowed_loss"] / heat["loss"], 1.0))
        every += self._linkage_margins
        every.sort(key=lambda margin: margin.reserve)
        weakest = {margin.part: margin for margin in reversed(every)}
        return [margin for margin in every if margin.fails or weakest[margin.part] is margin]

    @cached_property
    def _linkage_margins(self) -> list[Margin]:
        """The gears are rated for one steady load. A linkage that asks more of the input than that is not covered."""
        assembly, power = self._assembly, self._rated_power
        loaded = [own for own in loaded_linkages(assembly) if own.loads and own.placed.input == assembly.input]
        if not (power and (needed := sum(linkage.peak_torque for linkage in loaded))):
            return []
        rated = power / (self._own[0].pair_load.input_rpm * tau / 60)
        return [Margin("the linkage", f"its peak of {needed:.4g} N·m against the rated load", rated / needed, 1.0)]

    def notices(self) -> list[Notice]:
        """Return those beside the warnings about teeth."""
        notices = [notice for shaft in self.shafts.values() for notice in shaft.notices()]
        for margin in (margin for margin in self._linkage_margins if margin.fails):
            message = (
                f"the linkage needs {1 / margin.value:.3g} times the torque on {self._assembly.input} that the gears "
                "are rated for. State its peak as the load of a pair."
            )
            notices.append(Notice("overloaded", message))
        return notices + (self._heat.notices if self._heat else [])

    def not_rated(self) -> Iterator[str]:
        assembly, design = self._assembly, self._assembly.design
        for rating in self.ratings:
            if not rating.forces:
                yield f"the teeth of {' and '.join(rating.pair_load.pairing.pair.names)}"
        if assembly.linkages:
            yield "the pins and links of the linkage, and its forces on the shafts"
        if not self._power:
            yield "the shafts, keys and bearings, as the load states no power or torque"
            return
        yield from (f"the shaft of {name}, as {shaft.unrated}" for name, shaft in self.shafts.items() if shaft.unrated)
        if not assembly.supported_lines:
            yield "the bearings and the shoulders of the shafts, as there is no frame"
        if unkeyed := [name for shaft in self.shafts.values() for name in shaft.unkeyed_hubs()]:
            yield f"the flat, set screw or press fit that drives {listed(unkeyed)}"
        if design.carriers:
            yield "the pins and bearings of planets, and their carriers"
        if assembly.supported_lines:
            yield "the strength and the stiffness of what holds the bearings, and its screws"

    def data(self) -> dict[str, Any]:
        """Without a load there is nothing."""
        assembly, output = self._assembly, output_of(self._assembly)
        if not (self._flow and (power := self._rated_power)):
            return {}
        rpm = self._own[0].pair_load.input_rpm
        speed, passed = abs(assembly.speed(output)) * rpm, power * self.power_figures()["efficiency"]
        figures: dict[str, Any] = {"power_kw": power / 1000, "is_stated": bool(self._power), "rpm": rpm}
        if assembly.parts[output].joint.slides:
            figures |= {"output_speed": speed * tau / 60, "output_force": 1000 * passed / (speed * tau / 60)}
        else:
            figures |= {"output_rpm": speed, "output_torque": passed / (speed * tau / 60)}
        failures = sum(margin.fails for margin in self.margins)
        return figures | {
            "failures": failures,
            "weakest": [margin.data() for margin in self.margins[: max(failures, _WEAKEST)]],
            "not_rated": list(self.not_rated()),
        }


def _tooth_margins(rating: Rating) -> Iterator[Margin]:
    pairing = rating.pair_load.pairing
    part = f"{pairing.flexible_drive.name if pairing.flexible_drive else 'teeth'} of {' and '.join(pairing.pair.names)}"
    for criterion in rating.forces:
        if (safety := rating.figures.get(f"{criterion}_safety")) is None:
            continue
        required = rating.figures[f"least_{criterion}_safety"]
        # A safety against a pressure falls with the root of the load. A worm's is a ratio of forces.
        exponent = 0.5 if criterion == "contact" and rating.factors and "sigma_H" in rating.factors.values else 1.0
        yield Margin(part, criterion.replace("_", " "), safety, required, exponent=exponent)
