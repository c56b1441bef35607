"""Frames go before Python work on other threads.

A frame lets go of the GIL hundreds of times, and each time it would have to wait to get it back.
"""

import threading

painting = threading.RLock()  # the main window holds it while it paints


def give_way() -> None:
    """Wait until the frame that is being painted is done."""
    with painting:
        pass
