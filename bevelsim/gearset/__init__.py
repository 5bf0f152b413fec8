"""What a user describes: the pair, its blank and its machine settings."""
