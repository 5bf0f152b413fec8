"""A whole reducer: torque and forces flow through its stages and shafts, and each part is checked."""
