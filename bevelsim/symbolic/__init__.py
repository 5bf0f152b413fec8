"""The SymPy model of the cutting machine, and the generator that turns it into kernel code."""
