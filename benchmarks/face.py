"""Face gears: building a 100-tooth crown, against the upload of its mesh."""

from timing import BUILD_HEADER, build_row, example_tables, print_table  # isort: skip


def main() -> None:
    crown = example_tables("crown")
    pinion = crown["gears"]["pinion"] | {"kind": "helical", "helix_angle": 15}
    helical = crown | {"gears": crown["gears"] | {"pinion": pinion}}
    cases = [("Crown, 100 teeth", crown), ("The same for a helical pinion", helical)]
    print_table("Building face gears", BUILD_HEADER, [build_row(label, each, "crown", 10) for label, each in cases])


if __name__ == "__main__":
    main()
