"""The layout of each kind of result. Importing this package registers them all."""

from bevelsim.output.sheets import contact, geometry, rating

__all__ = ["contact", "geometry", "rating"]
