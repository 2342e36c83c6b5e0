"""Parts that are stacked from sheet, such as a drum, as the flat layers that are cut for them."""

from collections.abc import Iterable
from dataclasses import replace

from ..bodies.stock import body_from_stock
from ..design_files.names import free_name, role_name
from ..errors import figure
from ..machine.assembly import Assembly
from ..machine.hardware import sheet
from ..machine.parts import Item, Part
from ..solids.features import Prism


def is_laminated(part: Part) -> bool:
    """A hub or a set screw would not be in its layers."""
    blank = part.body.blank
    return bool(blank.laminae) and part.body.features == blank.own_features


def as_layers(assembly: Assembly, parts: Iterable[Part]) -> list[Part]:
    """Return the parts, with every copy of every layer in the place of one that is stacked."""
    return [layer for part in parts for layer in (_layers(assembly, part) if is_laminated(part) else [part])]


def _layers(assembly: Assembly, part: Part) -> list[Part]:
    layers = []
    bore = part.body.blank.core.bore
    for lamina in part.body.blank.laminae:
        name = free_name(role_name(part.name, lamina.role), [*assembly.parts, *assembly.added])
        holes = [*lamina.holes, *([bore.arcs()] if bore else [])]
        cuts = (Prism(outline, -1.0, lamina.thickness + 1, outlined=True) for outline in holes)
        body = body_from_stock([sheet(lamina.outline, lamina.thickness), *cuts])
        item = Item(f"{lamina.role.replace('_', ' ')} of {part.name}, {figure(lamina.thickness)} thick")
        layers += [replace(part, name=name, body_name=name, body=body, item=item)] * lamina.count
    return layers
