"""The main window, which only composes, and its menus and commands."""
