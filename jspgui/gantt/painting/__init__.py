"""Drawing a board with any painter, for screen, picture and paper."""
