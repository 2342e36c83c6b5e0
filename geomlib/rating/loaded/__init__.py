"""Teeth under load: a quasi-static analysis of a cylindrical pair by thin slices, each a spring behind a gap."""
