"""Signed clearance between two generated straight bevel gears with one apex, worked out on the sphere round it.

Rays part as they go, so a gap is least at the toe and an overlap deepest at the heel.
"""

from math import ceil, cos, sin, tau

import numpy as np

from ..arrays import Floats, arange
from ..solids.fan import Fan
from ..transforms import spin

_POINTS_AT_ONCE = 30_000


def fan_clearances(first: Fan, second: Fan, poses: Floats, scale: float, tolerance: float) -> tuple[Floats, Floats]:
    """Return clearance and place as `meshes.clearances` does, with NaN for the poses that the sphere cannot do.

    Both gears are `scale` times as large as their design says. Only a touch is trusted of any overlap.
    """
    values, places = np.full(len(poses), np.nan), np.zeros((len(poses), 3))
    astray = poses[:, :3, 2] * (second.apex * scale) + poses[:, :3, 3] - [0, 0, first.apex * scale]
    chosen = np.flatnonzero(np.linalg.norm(astray, axis=1) <= tolerance / 16)
    toes = [fan.toe / np.cos(fan.polars - fan.cone).min() for fan in (first, second)]
    if not len(chosen) or max(toes) >= min(first.heel, second.heel):
        return values, places
    # With both gears turned so that their polar angles start from +Z.
    flips = [np.array([1, -fan.sense, -fan.sense]) for fan in (first, second)]
    turns = flips[0][:, None] * poses[chosen, :3, :3] * flips[1]
    reach = min(first.reach, second.reach)
    own, own_points = _least(first, second, turns, reach)
    other, other_points = _least(second, first, turns.swapaxes(1, 2), reach)
    points = np.where((own <= other)[:, None], own_points, (turns @ other_points[..., None])[..., 0])
    found = np.minimum(own, other)
    known = (found < reach) & (found * scale > -tolerance)
    values[chosen[known]] = found[known] * scale
    places[chosen] = (points * flips[0] + [0, 0, first.apex]) * scale
    return values, places


def _rays(polars: Floats, azimuths: Floats) -> Floats:
    flat = np.sin(polars) * np.exp(1j * azimuths)
    return np.stack([flat.real, flat.imag, np.cos(polars)], axis=-1, dtype=np.float64)


def _least(host: Fan, guest: Fan, turns: Floats, reach: float) -> tuple[Floats, Floats]:
    """Return how near the guest's rays come to the host, `reach` at most, and where in the host's frame."""
    outermost, pitch = host.polars[-1] + reach / max(host.toe, guest.toe), tau / guest.count
    # The guest's teeth that can come within that cone, round the one that is nearest to the host's axis.
    shafts, tip = float(np.arccos(np.clip(turns[:, 2, 2].max(), -1, 1))), guest.polars[-1]
    window = np.arccos(np.clip((cos(outermost) - cos(shafts) * cos(tip)) / max(sin(shafts) * sin(tip), 1e-12), -1, 1))
    beside = min(ceil(window / pitch), guest.count // 2)
    azimuths = np.append(guest.azimuths, -guest.azimuths[-2:0:-1]) + pitch * arange(-beside, beside + 1)[:, None]
    polars = np.tile(np.append(guest.polars, guest.polars[-2:0:-1]), len(azimuths))
    rays, starts = _rays(polars, azimuths.ravel()), guest.toe / np.cos(polars - guest.cone)
    turns = turns @ spin(np.rint(np.arctan2(turns[:, 2, 1], turns[:, 2, 0]) / pitch) * pitch)[:, :3, :3]

    least, places = np.full(len(turns), reach), np.zeros((len(turns), 3))
    for part in np.array_split(arange(len(turns)), ceil(len(turns) * len(rays) / _POINTS_AT_ONCE)):
        placed = rays @ turns[part].swapaxes(1, 2)
        pose, ray = np.nonzero(placed[..., 2] > cos(outermost))
        polar = np.arccos(np.minimum(placed[pose, ray, 2], 1))
        angles = _signed_angles(host, placed[pose, ray], polar)
        toes = np.maximum(starts[ray], host.toe / np.cos(np.maximum(polar, host.polars[0]) - host.cone))
        lengths, table = np.zeros(placed.shape[:2]), np.full(placed.shape[:2], reach)
        lengths[pose, ray] = np.where(angles > 0, toes, min(host.heel, guest.heel))
        table[pose, ray] = angles * lengths[pose, ray]
        best = arange(len(part)), table.argmin(axis=1)
        least[part], places[part] = table[best], placed[best] * lengths[best][:, None]
    return least, places


def _signed_angles(fan: Fan, rays: Floats, polars: Floats) -> Floats:
    """Return the angle from each ray to the fan's outline, negative inside."""
    half = tau / fan.count / 2
    azimuths = abs((np.arctan2(rays[:, 1], rays[:, 0]) + half) % (2 * half) - half)
    rays, corners = _rays(polars, azimuths), _rays(fan.polars, fan.azimuths)
    chords = np.diff(corners, axis=0)
    lengths = np.linalg.norm(chords, axis=1)
    along = chords / lengths[:, None]
    outward = np.cross(corners[:-1], along)
    outward /= np.linalg.norm(outward, axis=1)[:, None]
    sides, beyond = rays @ outward.T, np.maximum(abs(rays @ along.T) - lengths / 2, 0)
    squares = sides * sides + beyond * beyond
    nearest = arange(len(rays)), squares.argmin(axis=1)
    # No corner of the outline is acute, so even there the nearer edge tells the side.
    return np.copysign(np.sqrt(squares[nearest]), sides[nearest])
