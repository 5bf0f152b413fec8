"""How flanks are cut: blades, face milling, derived machine settings, and the checks of typed ones."""
