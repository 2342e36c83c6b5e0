"""Globoid worms, and their wheels against a hob that is really moved."""

import numpy as np
import pytest
from gearwright.geomlib.documents.figures import body_figures
from gearwright.geomlib.transforms import apply, inverse, spin
from support.designs import pair, sweep
from support.judges import assert_sound, wall_samples
from support.random_mechanisms import MECHANISMS, mechanism_trial, random_mechanism


def from_globoid(figures, points, height):
    """The distance, in the axial section, from Hindley's thread with sharp tips that stand `height` over the reference.

    That thread is what two lines leave which touch the profile circle and turn with the wheel.
    """
    radius, sense = figures["throat_radius"], 1 if figures["hand"] == "right" else -1
    base, pitch = figures["profile_circle"] / 2, figures["axial_pitch"] / radius
    inward = figures["pitch_diameter"] / 2 + radius - np.hypot(points[..., 0], points[..., 1])
    turned = sense * figures["lead"] / radius * np.arctan2(points[..., 1], points[..., 0]) / (2 * np.pi)
    angle = abs((np.arctan2(points[..., 2], inward) - turned + pitch / 2) % pitch - pitch / 2)
    reach = np.hypot(inward, points[..., 2])
    flank = reach * np.sin(angle - pitch / 4 - np.arcsin(base / radius)) + base
    tip = radius - height - reach
    return np.where((flank > 0) & (tip > 0), np.hypot(flank, tip), np.maximum(flank, tip)), reach


GLOBOIDS = sweep([(2, "right", 40), (5, "left", 24), (1, "right", 60)], 2)


def globoid(starts, hand, teeth):
    worm = {"kind": "worm", "teeth": starts, "hand": hand, "enveloping": True}
    return pair(worm, {"kind": "worm_wheel", "teeth": teeth}, {"module": 2, "cutter_tip_radius": 0, "tolerance": 0.004})


@pytest.mark.parametrize(("starts", "hand", "teeth"), GLOBOIDS)
def test_a_globoid_worm_has_straight_flanks_that_touch_one_circle(starts, hand, teeth):
    body = globoid(starts, hand, teeth).bodies["a"]
    solid = body.solid()
    assert_sound(solid)
    apart, reach = from_globoid(body_figures(body), wall_samples(solid, lambda centres: np.ones(len(centres), bool)), 2)
    # The two lands are chords of their circles.
    on_thread, sag = (
        (teeth - 1.999 < reach) & (reach < teeth + 2.45),
        body_figures(body)["tip_thickness"] ** 2 / 8 / teeth,
    )
    assert on_thread.mean() > 0.3 and reach.max() < teeth + 2.5 + body.tolerance
    assert reach.min() > teeth - 2 - 1.3 * sag - body.tolerance
    assert abs(apart[on_thread]).max() < body.tolerance / np.cos(np.radians(body_figures(body)["lead_angle"]))


@pytest.mark.parametrize(("starts", "hand", "teeth"), GLOBOIDS)
def test_its_wheel_is_what_a_hob_like_it_leaves(starts, hand, teeth):
    assembly = globoid(starts, hand, teeth)
    body, worm = assembly.bodies["b"], body_figures(assembly.bodies["a"])
    solid = body.solid()
    assert_sound(solid)
    tops = assembly.bodies["b"].blank.hobbing.around

    def on_flanks(centres):
        radii = np.hypot(centres[:, 0], centres[:, 1])
        throat = tops(centres[:, 2], body_figures(body)["throat_radius"])
        return radii < np.minimum(throat, body_figures(body)["tip_diameter"] / 2) - 0.02

    points, pitch = wall_samples(solid, on_flanks, 150), 2 * np.pi / teeth
    rest = inverse(assembly.poses("b", np.zeros(1))[0])[:3, 3]
    points = apply(spin(np.rint((np.arctan2(rest[1], rest[0]) - np.arctan2(*points.T[1::-1])) / pitch) * pitch), points)
    angles = np.linspace(-0.6, 0.6, 12000) / abs(assembly.speed("b"))
    seen = apply((inverse(assembly.poses("a", angles)) @ assembly.poses("b", angles))[:, None], points)
    within = abs(seen[..., 2]) <= worm["face_width"] / 2
    gaps = np.where(within, from_globoid(worm, seen, 2.5)[0], np.inf).min(axis=0)
    assert abs(gaps).max() < 1.1 * body.tolerance / np.cos(np.radians(worm["lead_angle"]))
    longer = np.where(abs(seen[..., 2]) <= worm["face_width"] / 1.8, from_globoid(worm, seen, 2.5)[0], np.inf)
    assert longer.min() < -10 * body.tolerance


def test_an_end_of_a_globoid_worm_that_overhangs_in_plan_is_closed():
    assert mechanism_trial(random_mechanism(620, MECHANISMS[:9])) == "meshes"
