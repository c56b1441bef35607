"""Simulated annealing on the evaluator, for any shop and objective."""
