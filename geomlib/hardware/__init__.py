"""The sizes of bought parts, in millimetres. docs/bodies.md names the source of each table."""
