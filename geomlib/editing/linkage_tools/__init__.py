"""What the panel and the mouse do to a linkage: add to it, set its keys, trace its pins and drag them."""
