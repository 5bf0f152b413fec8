"""From a blank and a wanted contact to the machine settings of a pinion flank."""
