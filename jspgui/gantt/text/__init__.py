"""What is written on bars."""
