"""Simulated cutting: the distance from a point to what a cutter leaves, found by moving the cutter."""

from itertools import pairwise

import numpy as np
import shapely


def least(function, low, high, rounds=4, steps=240):
    """The least of function(parameter) for each point, by ever finer scans."""
    for _ in range(rounds):
        places = np.linspace(low, high, steps + 1, axis=1)
        values = function(places)
        best = places[np.arange(len(places)), values.argmin(axis=1)]
        low, high, steps = best - (high - low) / steps, best + (high - low) / steps, 16
    return values.min(axis=1)


def rack_cut(
    points,
    teeth,
    module,
    pressure_angle=20,
    shift=0,
    backlash=0,
    helix_angle=0,
    clearance=0.25,
    deviation=0,
    tip_radius=0.38,
):
    """How far each point lies outside a gear that a hob-like rack has cut from its blank."""
    alpha, beta = np.radians([pressure_angle, helix_angle])
    radius, pitch = teeth * module / np.cos(beta) / 2, np.pi * module
    half = pitch / 4 + backlash * np.cos(beta) / 2
    depth = min((1 + clearance - deviation) * module, half / np.tan(alpha))
    corner = np.tan(np.pi / 4 - alpha / 2)
    rounding = min(tip_radius * module, (half - depth * np.tan(alpha)) / corner)
    centre = half - depth * np.tan(alpha) - rounding * corner, depth - rounding
    place, z = points[:, 0] + 1j * points[:, 1], points[:, 2:]

    def to_cutter(roll):
        seen = place[:, None] * np.exp(1j * roll)
        across = (seen.imag - radius * roll) * np.cos(beta) - z * np.sin(beta)
        side = abs(across % pitch - pitch / 2) - centre[0]
        deep = radius + shift * module - seen.real - centre[1]
        by_planes = np.maximum(deep, side * np.cos(alpha) + deep * np.sin(alpha))
        at_corner = (side > 0) & (deep * np.cos(alpha) > side * np.sin(alpha))
        return np.where(at_corner, np.hypot(side, deep), by_planes) - rounding

    tip = radius + (1 + shift + deviation) * module
    sweep = np.arccos(max(tip - 3 * module, 0) / tip) * 1.1
    edges = np.linspace(-sweep, sweep, 7)
    cut = np.min(
        [least(to_cutter, low - np.angle(place), high - np.angle(place), steps=60) for low, high in pairwise(edges)],
        axis=0,
    )
    return np.maximum(-cut, abs(place) - tip)


def pinion_tooth(teeth, module, pressure_angle, thickness, tip, rounding):
    """One tooth of an involute cutter on +X, with its tip rounded by shapely."""
    alpha, radius = np.radians(pressure_angle), teeth * module / 2
    base = radius * np.cos(alpha)
    roll = np.linspace(0, np.sqrt((tip / base) ** 2 - 1), 600)
    angle = thickness / (2 * radius) + np.tan(alpha) - alpha - roll + np.arctan(roll)
    flank = base * np.hypot(1, roll) * np.exp(1j * angle)
    land = tip * np.exp(1j * np.linspace(angle[-1], -angle[-1], 100))
    outline = np.concatenate([[flank[0] / 2], flank, land[1:-1], flank[::-1].conj(), [flank[0].conj() / 2]])
    tooth = shapely.Polygon(np.stack([outline.real, outline.imag], axis=1))
    return tooth.buffer(-rounding, quad_segs=64).buffer(rounding, quad_segs=64) if rounding else tooth


def pinion_cut(points, tooth, cutter_teeth, ring_teeth, distance, tip):
    """How far each point of the gap after +X lies outside a ring that `tooth` has shaped."""
    place = (points[:, 0] + 1j * points[:, 1]) * np.exp(-1j * np.pi / ring_teeth)
    edge = tooth.exterior.simplify(1e-6)
    shapely.prepare(tooth)

    def to_cutter(roll):
        seen = (place[:, None] * np.exp(1j * roll * cutter_teeth / ring_teeth) - distance) * np.exp(-1j * roll)
        apart = shapely.distance(edge, shapely.points(seen.real, seen.imag))
        return np.where(shapely.contains_xy(tooth, seen.real, seen.imag), -apart, apart)

    sweep = np.full(len(place), 1.4)
    return np.maximum(-least(to_cutter, -sweep, sweep, rounds=3, steps=120), tip - abs(place))
