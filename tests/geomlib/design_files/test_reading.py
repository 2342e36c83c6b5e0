import re
import subprocess
import sys

import pytest
from gearwright import GearwrightError, load_design, read_design, report, save_design
from gearwright.geomlib.design import Gear
from gearwright.geomlib.design.keys import keys_of
from gearwright.geomlib.design_files.schema import GEAR_KEYS, PAIR_KEYS, VOCABULARY
from hypothesis import given, settings
from hypothesis import strategies as st
from support.designs import EXAMPLES, ROOT, pair_tables

TEXT = (EXAMPLES / "reducer.toml").read_text("utf-8")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.05", "nan", "out of range"),
        ("teeth = 24", "teeth = 24.5", "whole number"),
        ("teeth = 24", "teeth = true", "whole number"),
        ("teeth = 24", "", r"gears\.pinion\.teeth is missing"),
        ("module = 2", "", "has no size"),
        ("module = 2", "module = 2\ndiametral_pitch = 12", "second size"),
        ("teeth = 24", "teeth = 24\nhelix_angle = 10", "only for helical"),
        ("teeth = 24", 'teeth = 24\nkind = "spiral"', '"spur", "helical"'),
        ('driven = "wheel"', 'driven = "weel"', 'Did you mean "wheel"'),
        ('driven = "wheel"', 'driven = "pinion"', "itself"),
        ("[[pairs]]", "[pairs]", r"\[\[pairs\]\]"),
        ("gears.wheel", "gears.PINION", "ignores letter case"),
        ("gears.wheel", 'gears."../wheel"', "no file can have it"),
        ("name =", "format = 3\nfuture = 1\nname =", "newer than this Gearwright"),
    ],
)
def test_refusals_name_the_file_and_the_cause(tmp_path, old, new, message):
    (tmp_path / "a.toml").write_text(TEXT.replace(old, new))
    with pytest.raises(GearwrightError, match=rf"a\.toml: .*{message}"):
        load_design(tmp_path / "a.toml")


@pytest.mark.parametrize(
    ("key", "hint"),
    [
        ("outside_diameter", 'Did you mean "tip_diameter"'),
        ("outside diamter", 'Did you mean "tip_diameter"'),
        ("bore_diameter", 'Did you mean "bore"'),
        ("shaft", 'Did you mean "bore"'),
        ("presure-angle", 'Did you mean "pressure_angle"'),
        ("facewidth", 'Did you mean "face_width"'),
        ("root_diameter", "follows from clearance"),
        ("lead_angle", "follows from a worm's"),
        ("centre_distance", r'Put "center_distance" in \[\[pairs'),
        ("shaft_angle", r'Put "shaft_angle" in \[\[pairs'),
        *((key, "Use one of") for key in ("rim_diameter", "hub_diameter", "tooth_width", "core", "angle")),
    ],
)
def test_a_hint_for_an_unknown_key_leads_to_no_other_quantity(key, hint):
    with pytest.raises(GearwrightError, match=hint):
        read_design({"gears": {"a": {"teeth": 24, key: 52}}})


def test_no_key_or_figure_of_the_report_passes_for_a_misspelt_key():
    pages = [page for page in (ROOT / "docs" / "reference").glob("*.md") if page.stem != "benchmarks"]
    names = set(re.findall(r'[`"]([a-z_]+)[`"]', "".join(page.read_text("utf-8") for page in pages)))
    offered = {
        (name, found[1])
        for keys in (GEAR_KEYS, PAIR_KEYS)
        for name in names - keys.keys()
        if (found := re.search('Did you mean "(.+?)"', VOCABULARY.hint(name, keys)))
    }
    alike = {"outside_diameter": "tip_diameter", "normal_module": "module", "width": "face_width", "face": "face_width"}
    alike |= {"shaft": "bore", "shafts": "bore", "holes_diameter": "holes", "crown": "crowning"}
    alike |= {"closed": "close", "loads": "load", "fit": "fits", "follower": "driven", "starts": "teeth"}
    alike |= {"mass": "weight", "weights": "weight", "arbors": "arbor", "clock": "click", "followers": "follower"}
    assert offered == {*alike.items(), ("clearances", "clearance"), ("m", "module"), ("followers", "driven")}


def test_defaults_reach_only_the_gears_that_have_the_key():
    defaults = {"module": 2, "bore": 8, "helix_angle": 15}
    design = read_design(pair_tables({"teeth": 20, "diametral_pitch": 12.7}, {"teeth": 70, "internal": True}, defaults))
    pinion, ring = design.gears.values()
    assert (pinion.bore, pinion.module, pinion.helix_angle, ring.bore, ring.module) == (8, None, 0, 0, 2)


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.toml")), ids=lambda path: path.stem)
def test_a_saved_design_reads_back_the_same(tmp_path, path):
    save_design(load_design(path), tmp_path / "a.toml")
    assert load_design(tmp_path / "a.toml") == load_design(path)


VALUES = st.one_of(
    st.floats(),
    st.integers(-3, 300),
    st.floats(-3, 40),
    st.booleans(),
    st.sampled_from(["auto", "helical", "rack", "cycloid", "a", ""]),
    st.lists(st.integers(), max_size=2),
    st.dictionaries(st.sampled_from(["width", "depth", "diameter", "thickness"]), st.floats(0, 30), max_size=2),
)


@settings(derandomize=True, database=None, deadline=None, max_examples=300)
@given(st.dictionaries(st.sampled_from(sorted(keys_of(Gear))), VALUES, max_size=2))
def test_any_value_gives_a_report_or_one_line_that_says_where(keys):
    try:
        assert report(read_design(pair_tables({"teeth": 20, **keys}, 31)))["pairs"][0]["center_distance"] > 0
    except GearwrightError as error:
        assert "\n" not in str(error) and any(place in str(error) for place in ("gears.", "pairs[0]", "defaults."))


def test_the_key_reference_is_up_to_date():
    printed = subprocess.check_output([sys.executable, "-X", "utf8", ROOT / "tools" / "reference.py"])
    assert printed == (ROOT / "docs" / "reference" / "keys.md").read_bytes(), "run: make reference"
