"""Compiling a book into an instance."""
