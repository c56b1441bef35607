"""The chart on screen: panning, zooming, and the strips around it."""
