"""The Job Shop Planner window."""
