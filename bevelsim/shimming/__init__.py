"""Help at assembly: shim advice, the pattern chart, the V-H check, the tolerance window and compensation."""
