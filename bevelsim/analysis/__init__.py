"""A whole analysis: derive what the gear set leaves out, run the contact, and say what deserves a warning."""
