"""Parameter studies: from a study file, through many workers, to HDF5."""
