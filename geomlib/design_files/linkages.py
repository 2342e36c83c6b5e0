"""Checks what the pins, links and sliders of a design refer to."""

from ..design.hints import nearest
from ..design.keys import shown
from ..design.limits import MOST_LINKS
from ..design.linkage_keys import LinkKeys, LinkPinKeys, SliderKeys
from ..design.model import Design
from ..errors import GearwrightError, figure

_MOST_PINS_OF_LINK = 12
# As a share of the longest side: a triangle whose lengths miss by so little is a straight link.
_STRAIGHT = 1e-9


def check_linkages(design: Design) -> None:
    if (count := len(design.links) + len(design.sliders)) > MOST_LINKS:
        raise GearwrightError(f"links: with the sliders there are {count}. Use at most {MOST_LINKS}.")
    for pin in design.pins.values():
        _check_pin(design, pin)
    for link in design.links.values():
        _check_link(design, link)
    for slider in design.sliders.values():
        _check_slider(design, slider)
    used = {name for link in design.links.values() for name in link.pins}
    used |= {slider.pin for slider in design.sliders.values()}
    for name, pin in design.pins.items():
        if not (pin.on or pin.fixed or name in used):
            raise GearwrightError(f"{pin.place} is held by nothing. Put it in a link, or give it on or fixed = true.")


def _check_pin(design: Design, pin: LinkPinKeys) -> None:
    if pin.on is None:
        return
    if pin.fixed:
        raise pin.refuse("fixed", f"cannot go with {pin.quote('on')}. Keep one.")
    if pin.on not in (hosts := [*design.members, *design.links, *design.sliders, *design.followers]):
        raise pin.refuse("on", f"names no gear, link, slider or follower. {nearest(pin.on, hosts)}")
    if pin.on in design.links and pin.name in design.links[pin.on].pins:
        raise pin.refuse("on", f"repeats {design.links[pin.on].quote('pins')}. Keep one.")


def _check_link(design: Design, link: LinkKeys) -> None:
    if not 1 <= len(link.pins) <= _MOST_PINS_OF_LINK:
        raise link.refuse("pins", f"has {len(link.pins)} pins. Use 1 to {_MOST_PINS_OF_LINK}.")
    for name in link.pins:
        if name not in design.pins:
            hint = nearest(name, design.pins) if design.pins else "Add it to [pins]."
            raise GearwrightError(f"{link.path('pins')}: {shown(name)} names no pin. {hint}")
        if link.pins.count(name) > 1:
            raise GearwrightError(f"{link.path('pins')} has {shown(name)} twice. Remove one.")
    if not link.lengths:
        return
    if not (wanted := {2: 1, 3: 3}.get(len(link.pins))):
        raise link.refuse("lengths", "is only for two or three pins. Remove it, and draw the pins where they are.")
    if len(link.lengths) != wanted:
        raise link.refuse("lengths", f"does not suit {len(link.pins)} pins. Use {'three' if wanted > 1 else 'one'}.")
    longest = max(link.lengths)
    if wanted == 3 and (others := sum(link.lengths) - longest) < longest * (1 - _STRAIGHT):
        raise link.refuse("lengths", f"is no triangle. Make the longest side {figure(others)} or less.")


def _check_slider(design: Design, slider: SliderKeys) -> None:
    if slider.pin is not None and slider.pin not in design.pins:
        hint = nearest(slider.pin, design.pins) if design.pins else "Add it to [pins]."
        raise slider.refuse("pin", f"names no pin. {hint}")
    if slider.pin is None and slider.through is None:
        raise GearwrightError(f"{slider.place} has no place. Give it a pin, or a point to go through.")
    guides = [name for name in (*design.links, *design.sliders) if name != slider.name]
    if slider.on is not None and slider.on not in guides:
        hint = nearest(slider.on, guides) if guides else "Remove it."
        raise slider.refuse("on", f"names no link and no other slider. {hint}")
