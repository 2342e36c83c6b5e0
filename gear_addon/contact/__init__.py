"""Motion from contact in a scene: who follows, the run, its keyframes, its jam, and whether it is up to date."""
