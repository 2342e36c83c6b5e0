"""Non-circular gears: the speed ratio, the pitch curves that follow from it, and teeth along them."""
