"""Pulleys, sprockets and the other mechanisms: building each part, against the upload of its mesh."""

from timing import BUILD_HEADER, build_row, example_tables, print_table  # isort: skip
from scenes import MECHANISMS


def main() -> None:
    designs = {label: example_tables(name) for label, name in MECHANISMS.items()}
    rows = [build_row(f"{label}, {gear}", each, gear, 10) for label, each in designs.items() for gear in each["gears"]]
    print_table("Building the parts of mechanisms", BUILD_HEADER, rows)


if __name__ == "__main__":
    main()
