"""From a duty to a gear set: its size, and the flanks that serve it best."""
