"""Bevel, worm and crossed helical pairs against their baselines: building each gear, and checking each pair."""

from timing import BUILD_HEADER, CHECK_HEADER, build_row, check_row, example_tables, load, print_table  # isort: skip

PAIRS = {"Straight bevel": "bevel", "Spiral bevel": "spiral-bevel", "Worm drive": "worm", "Crossed helical": "crossed"}


def main() -> None:
    designs = {label: example_tables(name) for label, name in PAIRS.items()}
    rows = [build_row(f"{label}, {gear}", each, gear, 10) for label, each in designs.items() for gear in each["gears"]]
    print_table("Building bevel, worm and crossed gears", BUILD_HEADER, rows)

    rows = []
    for label, tables in designs.items():
        load(tables)
        rows.append(check_row(label, 5))
    print_table("Checking bevel, worm and crossed pairs", CHECK_HEADER, rows)


if __name__ == "__main__":
    main()
