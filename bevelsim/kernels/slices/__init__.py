"""Kernels of the contact in slices, for the line and elastic models. They are compiled when first used."""
