"""The checks of a gear set's mounting, and of a whole reducer with its stages, shafts and housing."""
