"""Narrow phase for generated gears on parallel axes, in their transverse sections."""
