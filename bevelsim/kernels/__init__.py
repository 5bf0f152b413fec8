"""The numerical core, compiled by numba. Arrays in, arrays out; lengths in any one unit, angles in radians."""
