import subprocess
import sys

import pytest
from gearwright import GearwrightError, load_design, read_design, report, save_design
from gearwright.geomlib.design import Gear
from gearwright.geomlib.design.keys import keys_of
from hypothesis import given, settings
from hypothesis import strategies as st
from support.designs import EXAMPLES, ROOT, pair_tables

TEXT = (EXAMPLES / "reducer.toml").read_text()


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
        ("name =", "format = 2\nfuture = 1\nname =", "newer than this Gearwright"),
    ],
)
def test_refusals_name_the_file_and_the_cause(tmp_path, old, new, message):
    (tmp_path / "a.toml").write_text(TEXT.replace(old, new))
    with pytest.raises(GearwrightError, match=rf"a\.toml: .*{message}"):
        load_design(tmp_path / "a.toml")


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
    assert printed == (ROOT / "docs" / "keys.md").read_bytes(), "run: make reference"
