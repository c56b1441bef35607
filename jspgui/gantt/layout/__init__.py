"""Where the bars of a schedule lie, before anything is drawn."""
