"""Narrow phase for gears and prisms on parallel axes, in their transverse sections."""
