"""What a floor whose times vary will make of a plan."""
