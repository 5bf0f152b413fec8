"""The numerical core, compiled by numba. Arrays in, arrays out; angles are in radians."""
