"""The one simulation of a scene: the user's followers and the simulated designs together, and its keyframes."""
