"""The three proofs together, as JSON data and in words."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..errors import figure, listed
from ..machine.steps import AssemblyStep
from .contacts import Contacts
from .joints import LinkageJoints
from .machine import Machine
from .order import assembly_steps
from .retention import Loose, loose_parts
from .torque import Undriven, undriven_parts

_NAMES_SHOWN = 4
_CAUSES = {
    "shut_in": "{} cannot be reached from outside",
    "not_held": "nothing keeps {} from turning",
    "no_torque": "no torque reaches {}",
}


@dataclass(frozen=True, eq=False)
class Proof:
    steps: list[AssemblyStep]
    blocked: list[str]
    loose: list[Loose]
    undriven: list[Undriven]

    def data(self, called: Mapping[str, str] | None = None) -> dict[str, Any]:
        """`called` gives the names that parts have in a scene."""

        def own(name: str) -> str:
            return called.get(name, name) if called else name

        order = dict.fromkeys(name for step in self.steps for name in step.parts if name not in self.blocked)
        return {
            "order": list(map(own, order)),
            "blocked": list(map(own, self.blocked)),
            "loose": [
                {"part": own(name), "play": round(play, 3), "comes_out": comes_out, "sideways": is_sideways}
                for name, play, comes_out, is_sideways in self.loose
            ],
            "undriven": [own(undriven.part) for undriven in self.undriven],
            "causes": {own(name): cause for name, cause in self.undriven},
        }


def prove(machine: Machine) -> Proof:
    contacts = Contacts(machine)
    joints = LinkageJoints(contacts)
    steps, blocked = assembly_steps(contacts)
    undriven = undriven_parts(contacts)
    unmoved = {name for name, cause in undriven if cause == "no_torque"}
    undriven += [Undriven(name, "no_torque") for name in joints.undriven(unmoved)]
    return Proof(steps, blocked, loose_parts(contacts, joints.loose()), undriven)


def faults(data: Mapping[str, Any]) -> list[str]:
    """Return a clause for each kind of fault in a proof's data."""
    clauses = []
    if blocked := data["blocked"]:
        clauses.append(f"{_some(blocked)} {'has' if len(blocked) == 1 else 'have'} no way in")
    if leaving := [entry["part"] for entry in data["loose"] if entry["comes_out"]]:
        clauses.append(f"{_some(leaving)} can come out")
    if sliding := [entry for entry in data["loose"] if not entry["comes_out"]]:
        names = [entry["part"] for entry in sliding]
        clauses.append(f"{_some(names)} can slide by {'up to ' * (len(names) > 1)}{figure(sliding[0]['play'], 1)} mm")
    for cause, clause in _CAUSES.items():
        if names := [name for name, own in data["causes"].items() if own == cause]:
            clauses.append(clause.format(_some(names)))
    if clauses and (missing := data.get("missing")):
        clauses.append(f"the scene lacks {_some(missing)}")
    return clauses


def _some(names: list[str]) -> str:
    rest = len(names) - _NAMES_SHOWN
    return listed(names if rest < 2 else [*names[:_NAMES_SHOWN], f"{rest} more parts"])
