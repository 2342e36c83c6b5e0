"""The duty that the panel sizes a pair for, made from the declaration of its keys."""

from typing import Any

import bpy
from bpy.props import BoolProperty, FloatProperty, StringProperty

from ...geomlib.assembly.sizing import Demand, Proposal, propose, read_demand
from ...geomlib.cache import cached
from ...geomlib.design.keys import keys_of
from .design import as_typed, catalogue_search, label
from .lengths import twin


def _offering(words: tuple[str, ...]) -> Any:
    return lambda self, context, text: list(words)


def demand_properties() -> dict[str, Any]:
    """Return a property for each key. An empty text or a 0 stands for one that is not given."""
    properties = {}
    for name, key in keys_of(Demand).items():
        look = {
            "name": label(name) + (f" ({key.unit})" if key.unit else ""),
            "description": key.help + (f". If not given: {key.fallback}" if key.fallback else ""),
        }
        if key.type is bool:
            properties[name] = BoolProperty(name=look["name"], description=look["description"])
        elif key.type is str:
            search = {"search": _offering(key.words)} if key.words else catalogue_search(name)
            properties[name] = StringProperty(default=key.default or "", **look, **search)
        else:
            low = key.limits[0] if key.default else 0.0
            properties[name] = FloatProperty(
                default=key.default or 0.0,
                min=low,
                max=key.limits[1],
                step=10,
                name=look["name"],
                description=look["description"],
            )
    return properties


def demand_of(holder: Any) -> Demand:
    return read_demand({name: as_typed(getattr(holder, name)) or None for name in keys_of(Demand)})


@cached(2)
def proposals_for(demand: Demand) -> list[Proposal]:
    return propose(demand)


_TWINS = {
    twin_name: each
    for name, key in keys_of(Demand).items()
    for twin_name, each in twin(name, key, label(name), key.help).items()
}
DemandProperties = type(
    "GearwrightDemand",
    (bpy.types.PropertyGroup,),
    {"__annotations__": demand_properties() | _TWINS | {"proposed": StringProperty(options={"HIDDEN"})}},
)
