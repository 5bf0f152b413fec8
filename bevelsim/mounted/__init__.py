"""A gear set on its own mounting: the checks of its parts, and the correction for its deflection."""
