"""Building plans on a simulated floor."""
