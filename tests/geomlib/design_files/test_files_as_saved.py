"""Designs as editors save them and people type them, and what no reader can make sense of."""

import codecs
import random
import unicodedata

import pytest
from gearwright import GearwrightError, export, load_design, report, save_design
from gearwright.geomlib.families.common.angle_tables import load_points
from gearwright.geomlib.families.noncircular.ratio_rules import RATIO
from support.designs import EXAMPLES, sweep

TEXT = (EXAMPLES / "reducer.toml").read_text("utf-8")


def loaded(folder, content):
    (folder / "a.toml").write_bytes(content if isinstance(content, bytes) else content.encode())
    return load_design(folder / "a.toml")


def named(name):
    return TEXT.replace("gears.wheel", f'gears."{name}"').replace('"wheel"', f'"{name}"')


SAME = {
    "a byte-order mark": codecs.BOM_UTF8 + TEXT.encode(),
    "CRLF": TEXT.replace("\n", "\r\n"),
    "CR": TEXT.replace("\n", "\r"),
    "UTF-16": TEXT.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 without a mark": TEXT.encode("utf-16-be"),
    "UTF-32": TEXT.encode("utf-32"),
    "a comment in Russian": f"# Редуктор 'А\n{TEXT}".encode("cp1251"),
    "a comment in Japanese": f"{TEXT}# 歯車の表\n".encode("cp932"),
    "numbers in quotes": TEXT.replace("teeth = 24", 'teeth = " 24"').replace("0.05", "'5e-2'"),
    "counts with points": TEXT.replace("24", "24.0").replace("30", "30.").replace("0.05", ".05"),
    "keys in capitals": TEXT.replace("teeth", "Teeth").replace("[[pairs]]", "[[PAIRS]]").replace("gears.w", "Gears.w"),
    "choices in capitals": TEXT.replace("true", "True", 1).replace("true", '"TRUE"'),
    "references in capitals": TEXT.replace('"wheel"', '"Wheel"'),
    "hard spaces": TEXT.replace(" = ", "\u00a0=\u00a0") + "\x1a",
}


@pytest.mark.parametrize("way", SAME)
def test_the_same_design(tmp_path, way):
    assert loaded(tmp_path, SAME[way]) == load_design(EXAMPLES / "reducer.toml")


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("roue dentée", "utf-8-sig"),
        ("Großes Rad Ø60", "utf-16-le"),
        ("큰 기어", "utf-32"),
        ("Größe 큰", "utf-16"),
    ],
)
def test_names_keep_their_letters_in_any_folder(tmp_path, name, encoding):
    folder = tmp_path / "my désigns 설계"
    folder.mkdir()
    clean = loaded(folder, named(name))
    assert list(clean.gears) == ["pinion", name]
    unquoted = named(name).replace(f'gears."{name}"', f"gears.{name}")
    for content in (named(name).encode(encoding), unquoted.encode(encoding), unicodedata.normalize("NFD", named(name))):
        assert loaded(folder, content) == clean
    save_design(clean, folder / f"{name}.toml")
    export(load_design(folder / f"{name}.toml"), folder / name)
    assert (folder / name / f"{name}.stl").is_file()


@pytest.mark.parametrize("quoted", [True, False])
@pytest.mark.parametrize(
    ("name", "page"),
    [("roue dentée", "cp1252"), ("колесо", "cp1251"), ("歯車", "cp932"), ("电机", "gbk"), ("큰 기어", "cp949")],
)
def test_a_name_in_a_code_page_is_refused_with_its_line(tmp_path, name, page, quoted):
    text = f"# {name}\n{named(name)}"
    if not quoted:
        text = text.replace(f'gears."{name}"', f"gears.{name}")
    line = text[: text.rindex("[gears.")].count("\n") + 1
    with pytest.raises(GearwrightError, match=rf"a\.toml: line {line} .*save as UTF-8"):
        loaded(tmp_path, text.encode(page))


@pytest.mark.parametrize(
    ("text", "length"),
    [
        *((text, 6.35) for text in ("0.25 in", "1/4 in", ".25in", '1/4"', "¼″", "250 thou", "6.35 MM", "6350 µm")),
        *((text, 31.75) for text in ("1 1/4 in", "1-1/4 inch", "1¼ in", "3.175 cm", "3.175e-2 m")),
    ],
)
def test_a_length_may_have_its_unit(tmp_path, text, length):
    design = loaded(tmp_path, TEXT.replace("bore = 10", f"bore = '{text}'\nhub = {{ diameter = '{text}' }}"))
    assert design.tables["gears"]["pinion"]["bore"] == design.gears["pinion"].hub.diameter == length


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        *((f'bore = "{text}"', "text with a unit") for text in ("1/0 in", "1/4", "6 mil", "2*3 mm", "in")),
        ('bore = "-1/4 in"', "is -6.35 mm, out of range"),
        ('bore = "6,5 mm"', "decimal point"),
        ("bore = 1/4 in", "with its unit in quotes"),
        ('pressure_angle = "20 mm"', "not accepted"),
    ],
)
def test_what_is_no_length_is_refused(tmp_path, line, cause):
    with pytest.raises(GearwrightError, match=cause):
        loaded(tmp_path, TEXT.replace("bore = 10", line))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("0.05", "0,05", "decimal point"),
        ("0.05", '"0,05"', "decimal point"),
        ("0.05", '"1.000,5"', "decimal point"),
        ("backlash = 0.05", "backlash = 0.05 mm", "number alone"),
        ("backlash = 0.05", "Module = 3", "given twice"),
        ("backlash = 0.05", "module = 3", "overwrite"),
        ("backlash = 0.05", "kind = spur", "in quotes"),
        ("backlash = 0.05", "kind = “spur”", "straight quotes"),
        ("backlash = 0.05", r'material = "C:\data"', "with /"),
    ],
)
def test_what_is_ambiguous_gets_its_line_and_cause(tmp_path, old, new, cause):
    line = TEXT[: TEXT.index(old)].count("\n") + 1
    with pytest.raises(GearwrightError, match=rf"a\.toml: .*line {line}\b") as refusal:
        loaded(tmp_path, TEXT.replace(old, new))
    assert cause in str(refusal.value)


def test_the_mending_leaves_strings_alone(tmp_path):
    name = "a # b = True, c.d = .5 [e f]"
    for quotes in ('"', "'", '"""', "'''"):
        assert loaded(tmp_path, TEXT.replace('"Spur reducer"', quotes + name + quotes)).name == name


SCRAPS = [
    *"[]{}=,.\"'#\\\n\r\t -+e_0179\0é",
    "nan",
    "inf",
    "1e999",
    "[[",
    '"""',
    "true",
    '"auto"',
    "\ufeff",
    "{}",
    "[]",
]


def damaged(data, rng):
    """Cut, repeat and swap stretches, and drop in scraps of syntax and stray bytes."""
    for _ in range(rng.choice([1, 1, 1, 2, 5])):
        start = rng.randrange(len(data) + 1)
        end, other = start + rng.choice([0, 1, 1, 3, 20]), rng.randrange(len(data) + 1)
        scraps = (rng.choice(SCRAPS).encode(), rng.randbytes(1), b"", data[other : other + rng.choice([2, 9, 40])])
        data = data[:start] + rng.choice(scraps) + data[end:]
    return data


def outcomes(tmp_path, samples, read, seed, count):
    """Return how many damaged files were read, once each of the others has been refused in one short line."""
    rng, path, good = random.Random(seed), tmp_path / "damaged", 0
    for _ in range(count):
        path.write_bytes(data := damaged(rng.choice(samples), rng))
        try:
            good += bool(read(path))
        except GearwrightError as error:
            assert 20 < len(str(error)) < 1200 and str(error).isprintable(), data
    return good


@pytest.mark.parametrize("seed", sweep(range(2), 1))
def test_damaged_designs_are_read_or_refused(tmp_path, seed):
    samples = [path.read_bytes() for path in sorted(EXAMPLES.glob("*.toml"))]
    samples += [TEXT.encode("utf-16"), named("큰 기어").encode("cp949")]
    assert 100 < outcomes(tmp_path, samples, load_design, seed, 2000) < 1500
    assert outcomes(tmp_path, samples, lambda path: report(load_design(path)), seed + 100, 200) > 10


def test_damaged_tables_are_read_or_refused(tmp_path):
    rows = [(angle, 1 + (angle - 180) ** 2 / 1e5) for angle in range(0, 360, 30)]
    plain = "angle,ratio\n" + "".join(f"{angle},{ratio:.4f}\n" for angle, ratio in rows)
    samples = [plain.encode(), plain.replace(",", ";").replace(".", ",").encode(), plain.encode("utf-16")]

    def read(path):
        points = load_points(path, RATIO)
        assert all(0 <= angle < 360 and 0.01 <= ratio <= 100 for angle, ratio in points)
        return points

    assert 100 < outcomes(tmp_path, samples, read, 0, 2000) < 1900
