"""Finds the packages. The repository's root is the package gearwright, which pyproject.toml has no way to say."""

from setuptools import find_namespace_packages, setup

found = find_namespace_packages(include=["geomlib*", "gear_addon*", "assets*"], exclude=["*__pycache__"])
setup(
    package_dir={"gearwright": "."},
    packages=["gearwright", *(f"gearwright.{name}" for name in found)],
    package_data={f"gearwright.{name}": ["*"] for name in found if name.startswith("assets.")},
)
