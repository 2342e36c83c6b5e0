"""Face gear teeth: the envelope of an involute shaper whose axis crosses the gear's."""
