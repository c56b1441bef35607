"""Running the search and experiments, and showing how they go."""
