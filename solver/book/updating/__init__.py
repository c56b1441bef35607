"""Taking a new export into a book.

It is a three-way merge, of the book, the export, and what the exports before it said. Where the
book differs from that last, the planner has spoken.
"""
