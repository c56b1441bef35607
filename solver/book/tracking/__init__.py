"""Keeping track of what happened on the floor."""
