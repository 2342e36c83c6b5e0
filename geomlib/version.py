"""The release. A test holds pyproject.toml and blender_manifest.toml to it."""

VERSION = "0.1.0"
