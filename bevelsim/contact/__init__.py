"""Two given flanks in mesh: their path of contact, their teeth's compliance, load sharing and the pattern."""
