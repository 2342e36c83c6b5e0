"""A player of glTF files, written from the specification."""

import json
import struct

import bpy
import numpy as np
from mathutils import Matrix, Quaternion

from .scenes import go

Y_UP = np.array([[1.0, 0, 0, 0], [0, 0, 1, 0], [0, -1, 0, 0], [0, 0, 0, 1]])


class Player:
    """Plays a glb as its specification says."""

    def __init__(self, folder):
        bpy.ops.gearwright.export_files(directory=str(folder), formats={"glb"})
        content = (folder / "assembly.glb").read_bytes()
        (length,) = struct.unpack_from("<I", content, 12)
        self.json, self.binary = json.loads(content[20 : 20 + length]), content[28 + length :]
        self.nodes, (self.animation,) = self.json["nodes"], self.json["animations"]
        self.ends = {self.json["accessors"][each["input"]]["max"][0] for each in self.animation["samplers"]}

    def rows(self, number):
        accessor = self.json["accessors"][number]
        view = self.json["bufferViews"][accessor["bufferView"]]
        return np.frombuffer(self.binary, "<f4", view["byteLength"] // 4, view["byteOffset"]).reshape(
            accessor["count"], -1
        )

    def matrix(self, number, time):
        values = {"translation": (0, 0, 0), "rotation": (0, 0, 0, 1), "scale": (1, 1, 1)} | self.nodes[number]
        turn = Quaternion(np.roll(values["rotation"], 1))
        for channel in (each for each in self.animation["channels"] if each["target"]["node"] == number):
            times, rows = (
                self.rows(self.animation["samplers"][channel["sampler"]][end]) for end in ("input", "output")
            )
            key, share = divmod(np.interp(time, times[:, 0], np.arange(len(times))), 1)
            one, other = rows[int(key)], rows[int(key) + 1]
            values[channel["target"]["path"]] = one + share * (other - one)
            if channel["target"]["path"] == "rotation":
                turn = Quaternion(np.roll(one, 1)).slerp(Quaternion(np.roll(other, 1)), share)
        local = np.array(Matrix.LocRotScale(values["translation"], turn, values["scale"]))
        parent = next((index for index, each in enumerate(self.nodes) if number in each.get("children", ())), None)
        return local if parent is None else self.matrix(parent, time) @ local

    def miss(self, name, frame):
        """How far, in millimetres, points 30 mm from a part's origin are from where Blender has them."""
        go(frame)
        render = bpy.context.scene.render
        number = next(index for index, each in enumerate(self.nodes) if each["name"] == name)
        played = 1000 * (Y_UP.T @ self.matrix(number, (frame - 1) * render.fps_base / render.fps) @ Y_UP)
        off = (played - np.array(bpy.data.objects[name].matrix_world))[:3]
        return abs(30 * off[:, :3] + off[:, 3:]).max()
