"""The evaluator: a plan's exact times, its score, and what a delay would cost."""
