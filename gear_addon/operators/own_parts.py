"""Operators that put the user's own objects on the gears."""

from typing import Any

import bpy
import numpy as np
from bpy.props import BoolProperty, EnumProperty, FloatProperty, FloatVectorProperty, IntProperty, StringProperty

from ...geomlib.errors import GearwrightError
from ...geomlib.own_parts.solving import Note
from ..own_parts import marks
from ..own_parts.angles import add_angle, remove_angle
from ..own_parts.joining import add_joint, attach, detach, take_off
from ..viewport.axis_picker import AxisPicker
from .base import ObjectAction

_VIEW_EVENTS = ("MIDDLEMOUSE", "WHEEL", "TRACKPAD", "NUMPAD", "NDOF", "MOUSEROTATE", "MOUSESMARTZOOM", "TIMER")
_KINDS = (("hinge", "Hinge", "It turns about the axis", 0), ("slide", "Slide", "It moves along the axis", 1))
# Scripts may spell a kind as Blender's own operators do. It is read back as the first item of its number.
_IN_CAPITALS = tuple((word.upper(), label, text, number) for word, label, text, number in _KINDS)


class _OwnPartsAction(ObjectAction):
    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("Select an object, in Object Mode")
        return super().poll(context) and context.view_layer.objects.active is not None

    def tell(self, note: Note | None) -> None:
        if note:
            self.report({"INFO" if note.state == "free" else "WARNING"}, note.text)


def _part(target: Any) -> Any:
    """A pivot stands for its part. A box takes it along with that."""
    return next(iter(marks.parts_on(target)), target) if marks.is_pivot(target) else target


def _active(context: Any) -> Any:
    return _part(context.view_layer.objects.active)


def _selected(context: Any) -> list[Any]:
    """Return the selected objects but for the active one."""
    selected = dict.fromkeys(map(_part, context.view_layer.objects.selected))
    return [target for target in selected if target != _active(context)]


class Attach(_OwnPartsAction):
    """Let the selected objects ride on the active part, or turn at a ratio to it"""

    bl_idname, bl_label = "gearwright.attach", "Attach"
    ratio: FloatProperty(
        name="Ratio",
        description="Turns for each turn of the active part. At 1 they ride on it, and below 0 they turn the other way",
        default=1.0,
        precision=4,
        options={"SKIP_SAVE"},
    )
    about: EnumProperty(
        name="About",
        description="The axis about which they turn",
        items=[
            ("auto", "Automatic", "That of the active part if it passes through the object, and else the object's own"),
            ("active", "Active Part", "The axis of the active part"),
            ("own", "Own Origin", "A parallel axis through the object's origin"),
        ],
        options={"SKIP_SAVE"},
    )

    def run(self, context: Any) -> None:
        self.tell(attach(context, _selected(context), _active(context), self.ratio, self.about))


class Fix(_OwnPartsAction):
    """Fix the selected objects to the ground, so that other parts can be hinged on them or slide in them"""

    bl_idname, bl_label = "gearwright.fix", "Fix"

    def run(self, context: Any) -> None:
        attach(context, [_active(context), *_selected(context)], None)


class AddJoint(_OwnPartsAction):
    bl_idname, bl_label = "gearwright.add_joint", "Add Joint"
    kind: EnumProperty(name="Kind", items=[*_KINDS, *_IN_CAPITALS])
    location: FloatVectorProperty(
        name="Location", description="A point of the axis, in the world", subtype="TRANSLATION", options={"SKIP_SAVE"}
    )
    axis: FloatVectorProperty(
        name="Axis", description="Its direction, in the world", subtype="XYZ", default=(0, 0, 1), options={"SKIP_SAVE"}
    )

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        if properties.kind == "slide":
            return "Let the active object slide on the other selected one, or on the ground. Click a bore or an edge"
        return "Hinge the active object to the other selected one, or to the ground. Click a hole or a pin"

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        row = layout.row(align=True)
        for word, *_ in _KINDS:
            row.prop_enum(self, "kind", word)
        layout.use_property_split = True
        layout.prop(self, "location")
        layout.prop(self, "axis")

    @staticmethod
    def _pair(context: Any) -> tuple[Any, Any]:
        others = _selected(context)
        if len(others) > 1:
            raise GearwrightError(f"A joint has two parts, and {len(others) + 1} are selected. Select one or two.")
        return _active(context), others[0] if others else None

    def run(self, context: Any) -> None:
        location, axis = np.array(self.location, np.float64), np.array(self.axis, np.float64)
        self.tell(add_joint(context, *self._pair(context), self.kind, location, axis))

    def invoke(self, context: Any, event: Any) -> set[Any]:
        if self.properties.is_property_set("location") or not (context.area and context.area.type == "VIEW_3D"):
            return self.execute(context)
        try:
            self._picker = AxisPicker(context, list(filter(None, self._pair(context))), slides=self.kind == "slide")
        except GearwrightError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: Any, event: Any) -> set[Any]:
        if event.type.startswith(_VIEW_EVENTS):
            return {"PASS_THROUGH"}
        if event.type in ("ESC", "RIGHTMOUSE"):
            self.cancel(context)
            return {"CANCELLED"}
        if event.type in ("MOUSEMOVE", "LEFTMOUSE"):
            self._picker.aim(context, event)
        if event.type == "LEFTMOUSE" and event.value == "PRESS" and (axis := self._picker.axis):
            self.cancel(context)
            self.location, self.axis = axis.point.tolist(), axis.direction.tolist()
            return self.execute(context)
        return {"RUNNING_MODAL"}

    def cancel(self, context: Any) -> None:
        self._picker.close(context)


class Detach(_OwnPartsAction):
    """Take all joints and attachments off the selected objects, which go back to where they stood"""

    bl_idname, bl_label = "gearwright.detach", "Detach"

    def run(self, context: Any) -> None:
        detach(context, [_active(context), *_selected(context)])


class TakeOff(ObjectAction):
    """Take this joint or attachment off"""

    bl_idname, bl_label, bl_options = "gearwright.take_off", "Take Off", {"UNDO", "INTERNAL"}
    pivot: StringProperty()
    # The number of one of the pivot's joints, or -1 for its attachment.
    joint: IntProperty(default=-1)

    def run(self, context: Any) -> None:
        if not marks.is_pivot(pivot := bpy.data.objects.get(self.pivot)):
            raise GearwrightError(f"{self.pivot} holds no joints.")
        take_off(context, pivot, self.joint if self.joint >= 0 else None)


class TotalAngle(_OwnPartsAction):
    """Give the root a property with this part's angle in all, for drivers of your own. Its rotation wraps at 360°"""

    bl_idname, bl_label = "gearwright.total_angle", "Angle for Drivers"
    remove: BoolProperty(name="Remove", description="Take the property away", options={"SKIP_SAVE"})

    def run(self, context: Any) -> None:
        (remove_angle if self.remove else add_angle)(_active(context))
        context.view_layer.update()


CLASSES = (Attach, Fix, AddJoint, Detach, TakeOff, TotalAngle)
