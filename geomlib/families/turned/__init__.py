"""What the gears share whose teeth stand on a body of revolution: face, bevel and worm wheels."""
