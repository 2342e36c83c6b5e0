"""Face gears against their baselines: building a 100-tooth crown, and checking the handpiece."""

from timing import BUILD_HEADER, CHECK_HEADER, build_row, check_row, example_tables, load, print_table  # isort: skip


def main() -> None:
    crown = example_tables("crown")
    pinion = crown["gears"]["pinion"] | {"kind": "helical", "helix_angle": 15}
    helical = crown | {"gears": crown["gears"] | {"pinion": pinion}}
    cases = [("Crown, 100 teeth", crown), ("The same for a helical pinion", helical)]
    print_table("Building face gears", BUILD_HEADER, [build_row(label, each, "crown", 10) for label, each in cases])

    load(example_tables("handpiece"))
    print_table("Checking face gears", CHECK_HEADER, [check_row("Handpiece", 5)])


if __name__ == "__main__":
    main()
