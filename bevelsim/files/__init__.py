"""The one way in for every input file, and the one way out for every output file."""
