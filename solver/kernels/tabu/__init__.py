"""Tabu search on makespan."""
