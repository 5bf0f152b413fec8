"""The rating of ANSI/AGMA 2003, and the mesh forces."""
