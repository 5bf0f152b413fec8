"""A shaft on its bearings: what a file says of it, how it deflects, and its checks."""
