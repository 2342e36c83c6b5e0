"""What gear is this? Its teeth are found in a mesh, a drawing or caliper readings, and ranked against the standards."""
