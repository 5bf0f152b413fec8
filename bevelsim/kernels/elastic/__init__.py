"""Kernels of the elastic model. They are compiled when it is first used."""
