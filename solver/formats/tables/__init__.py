"""Instances in CSV files and workbooks."""
