"""Building plans from nothing."""
