"""Annealing a list of operations, for shops whose people or tools are short."""
