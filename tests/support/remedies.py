"""Follows a message as its reader would: from its words alone, without the data that it was made from."""

import re
from copy import deepcopy
from functools import reduce

import gearwright

N = r"(-?\d+(?:\.\d+)?(?:e-\d+)?)"
# A limit that is itself shut out is followed to this share.
HAIR = 1e-7
WAY_OUT = re.compile(r"(?:\. |, or )(?=Use |Keep |give |These work|End them|For \d)")
# Figures in these phrases are aims or places, and no values for a key.
NO_VALUES = re.compile(rf"For {N}°? or (more|less), |shifts that add up to 0|nearer {N}|End them before {N}|or 0 for")
SIMPLE_SET = {"sun": "s", "planet": "p", "ring": "r"}


def messages(tables):
    try:
        return [each["message"] for each in gearwright.report(gearwright.read_design(tables))["warnings"]], False
    except gearwright.GearwrightError as error:
        return [str(error)], True


def fault(message):
    """The message without its figures and its way out."""
    return re.sub(rf"(?<![\w\[]){N}", "#", WAY_OUT.split(message)[0])


def steps(path):
    return [int(step) if step.isdigit() else step for step in re.findall(r"\w+", path)]


def with_values(tables, changes):
    tables = deepcopy(tables)
    for path, value in changes.items():
        *outer, key = steps(path)
        table = reduce(
            lambda table, step: table[step] if isinstance(step, int) else table.setdefault(step, {}), outer, tables
        )
        if key == "module":
            for each in (table, tables.get("defaults", {})):
                for other in ("transverse_module", "diametral_pitch", "circular_pitch"):
                    if other in each:
                        each["module"] = each.pop(other)
        table[key] = value
    return tables


def value_of(text):
    return text.strip('"') if text.startswith('"') else float(text) if re.search("[.e]", text) else int(text)


def ways(tables, message):
    """Yield each set of values, by their paths, that the message offers."""
    cause, *rest = WAY_OUT.split(message, maxsplit=1)
    text, start = NO_VALUES.sub("", "".join(rest)), cause.split()[0].rstrip(":")
    subject = re.match(r"(?:\S+: )?(\w+) and (\w+)(?::| cannot)", cause)
    names = subject.groups() if subject else (start,) if start in tables["gears"] else ()
    pairs = [number for number, each in enumerate(tables.get("pairs", ())) if (each["driver"], each["driven"]) == names]
    pair = f"pairs[{pairs[0]}]" if pairs else start

    def on(gears, key, value):
        return {f"gears.{name}.{key}": value for name in gears}

    for key, value, where in re.findall(r'([\w.]+) = ("\w+"|-?[\d.e-]*\d)(?: on (both|\w+(?: and \w+)?))?', text):
        if "." in key:
            yield {key: value_of(value)}
        elif key in ("center_distance", "shaft_angle", "tooth_method", "extra_backlash", "rack_offset"):
            yield {f"{pair}.{key}": value_of(value)}
        elif key not in ("ring", "count"):
            yield on(names if where in ("", "both") else where.split(" and "), key, value_of(value))
    for key, value in re.findall(rf"an? (\w+) of at (?:least|most) {N}", text):
        yield on(names, key, value_of(value))
    for count, name in re.findall(r"at least (\d+) teeth on (\w+)", text):
        yield on([name], "teeth", int(count))
    for name, count in re.findall(r"give (\w+) at least (\d+) teeth", text):
        yield on([name], "teeth", int(count))
    for key, value in re.findall(rf"a normal (module|pressure angle) of {N} for both", text):
        yield on(names, key.replace(" ", "_"), float(value))
    for limits in re.findall(rf"a bore from {N} to {N}", text):
        yield from ({start.replace("keyway", "bore"): float(each)} for each in limits)
    for side, limit in re.findall(rf"sum of the shifts (above|below) {N}", text):
        (first, _), (second, other) = re.findall(rf"(\S+\.shift) = {N}", cause)
        yield {first: float(limit) - float(other) + (1e-3 if side == "above" else -1e-3), second: float(other)}
    if text.startswith("These work"):
        stage = tables["planetary"][steps(start)[1]] if start.startswith("planetary") else SIMPLE_SET
        for counts in re.findall(r"(\d+)/(\d+)/(\d+)", text):
            members = zip(("sun", "planet", "ring"), counts, strict=True)
            yield {f"gears.{stage[member]}.teeth": int(count) for member, count in members}
        yield from ({f"{start}.count": int(count)} for count in re.findall(r"\d+", text.partition("count =")[2]))
    # The rest is about the key that the message starts with.
    whole = start.endswith("teeth")
    for word, limit in re.findall(rf"(?:Use|and) (more than|less than|at least|at most) {N}(?![\d.]* teeth)", text):
        sense = {"more than": 1, "less than": -1}.get(word, 0)
        yield {start: int(limit) + sense if whole else float(limit) * (1 + sense * HAIR)}
    for limits in re.findall(rf"Use (?:a (?:whole )?number from )?{N}(?: (?:to|or) {N})?[.,]", text):
        yield from ({start: value_of(each)} for each in limits if each)


def follow(tables, said=None):
    """Assert that each value that a message offers ends it, and return how many there were."""
    count = 0
    for message in messages(tables)[0] if said is None else said:
        offered = list(ways(tables, message))
        way_out = NO_VALUES.sub("", "".join(WAY_OUT.split(message, maxsplit=1)[1:]))
        assert offered or not re.search(r"\d", way_out), f"cannot be followed: {message}"
        for changes in offered:
            assert_ended(tables, message, changes, len(tables["gears"]))
        count += len(offered)
    return count


def assert_ended(tables, message, changes, gears_left):
    tables = with_values(tables, changes)
    said, refused = messages(tables)
    is_warning = not re.match(r"(gears|defaults|pairs|planetary|carriers|motion|frame)\b", message)
    assert not (refused and is_warning), f"{message} With {changes}: {said}"
    for again in (each for each in said if fault(each) == fault(message)):
        # A default is refused for one gear at a time.
        assert again.startswith("defaults.") and again != message and gears_left > 1, f"{message} {changes}: {again}"
        for further in ways(tables, again):
            assert_ended(tables, again, further, gears_left - 1)
