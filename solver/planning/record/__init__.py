"""What the floor has really done: how long its steps took, and which orders were on time."""
