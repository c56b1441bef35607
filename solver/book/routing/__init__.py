"""Each job's route, and how far it has come."""
