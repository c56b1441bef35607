"""The shop's tables, and the dialogs that bring data in."""
