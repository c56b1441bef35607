"""The open project, its undo commands and its autosave."""
