"""Pressing keys in Wine's windows, and taking screenshots of them."""

import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager

from common import BUILD, fresh, need_programs
from wine import Wine

POLL_SECONDS = 0.03


class Desktop:
    def __init__(self, wine: Wine) -> None:
        self.environment, self.screenshots = wine.environment, fresh(BUILD / "screenshots")

    def xdotool(self, *arguments: str) -> str:
        done = subprocess.run(
            ["xdotool", *arguments], env=self.environment, capture_output=True, text=True
        )
        return done.stdout.strip()

    def wait_for(self, title: str, seconds: float = 90) -> str:
        """Return the window whose title matches a pattern, as soon as it is on screen."""
        deadline = time.perf_counter() + seconds
        while not (found := self.xdotool("search", "--onlyvisible", "--name", title)):
            if time.perf_counter() > deadline:
                self.capture("timed-out")
                raise SystemExit(f"No window {title!r} appeared. See {self.screenshots}.")
            time.sleep(POLL_SECONDS)
        return found.split()[-1]

    def press(self, *keys: str) -> None:
        self.xdotool("key", *keys)

    def count_colours(self, area: str) -> int:
        command = ["import", "-silent", "-window", "root", "-crop", area, "-format", "%k", "info:"]
        return int(subprocess.check_output(command, env=self.environment))

    def capture(self, name: str) -> None:
        time.sleep(1)
        subprocess.run(
            ["import", "-window", "root", self.screenshots / f"{name}.png"],
            env=self.environment,
            check=True,
        )


@contextmanager
def managed(wine: Wine) -> Iterator[Desktop]:
    """Without a window manager, no window would get the keyboard."""
    need_programs({"xdotool": "xdotool", "import": "imagemagick", "openbox": "openbox"})
    with subprocess.Popen(["openbox"], env=wine.environment, stderr=subprocess.DEVNULL) as manager:
        try:
            yield Desktop(wine)
        finally:
            manager.terminate()
