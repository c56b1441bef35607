"""Merging the work of jobs and products: their routes, their steps and the steps' rows."""
