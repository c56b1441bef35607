"""The local searches, and the pool that their results go into."""
