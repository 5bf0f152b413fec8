"""One contact analysis of flanks whose settings are known: calls the kernels and measures what they find."""
