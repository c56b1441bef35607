"""Going on from an earlier schedule."""
