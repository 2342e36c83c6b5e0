"""The parts between two mates that do not touch, such as the cross of a joint."""

from dataclasses import replace

from ..design_files.names import free_name, role_name
from ..errors import GearwrightError
from ..machine.assembly import Assembly, Mesh
from .companions import companion_part
from .linkages.sketches import taken_names


def with_intermediates(assembly: Assembly) -> Assembly:
    _check_shaft_ends(assembly)
    for mesh in assembly.meshes:
        assembly = _with_parts_of(assembly, mesh)
    return assembly


def _check_shaft_ends(assembly: Assembly) -> None:
    for name, gear in assembly.design.gears.items():
        if not (side := assembly.parts[name].body.blank.shaft_end):
            continue
        for other in assembly.shaft_lines[name].members:
            if other != name and side * assembly.seen_from(name, other)[2, 3] > 0:
                raise GearwrightError(
                    f"{gear.place} is the end of its shaft, and {other} stands beyond it. Use on_shaft_of or "
                    f"shaft_offset to put {other} {'below' if side > 0 else 'above'} it."
                )


def _with_parts_of(assembly: Assembly, mesh: Mesh) -> Assembly:
    """The first is named by its role alone, and those that are fixed in it after that."""
    names: dict[str, str] = {}
    for companion in mesh.pairing.intermediate:
        stem = role_name(names.get(companion.on_companion or "", ""), companion.role)
        name = names[companion.role] = free_name(stem, taken_names(assembly))
        part = companion_part(assembly, mesh.driver, companion, names)
        part = replace(part, material=None, tied_to=companion.on_gear)
        assembly = replace(assembly, added={**assembly.added, name: part})
    return assembly
