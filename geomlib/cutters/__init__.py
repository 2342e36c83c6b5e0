"""The involute, and the teeth that racks, shapers and other tools leave as their envelope."""
