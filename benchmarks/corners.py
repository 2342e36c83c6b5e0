"""Bevel, worm and crossed helical pairs: building each gear, against the upload of its mesh."""

from timing import BUILD_HEADER, build_row, example_tables, print_table  # isort: skip

PAIRS = {"Straight bevel": "bevel", "Spiral bevel": "spiral-bevel", "Worm drive": "worm", "Crossed helical": "crossed"}


def main() -> None:
    designs = {label: example_tables(name) for label, name in PAIRS.items()}
    rows = [build_row(f"{label}, {gear}", each, gear, 10) for label, each in designs.items() for gear in each["gears"]]
    print_table("Building bevel, worm and crossed gears", BUILD_HEADER, rows)


if __name__ == "__main__":
    main()
