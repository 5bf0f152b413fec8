"""Help at assembly: shim advice, the pattern chart, the V-H check and the tolerance window."""
