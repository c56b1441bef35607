"""A folder that may not be entered. Root may enter any, so the system's answer is staged."""

import errno
import io
import os

from solver.formats import files


def forbid(monkeypatch, folder):
    def guard(real):
        def call(path, *arguments, **more):
            if not isinstance(path, int) and f"{folder}{os.sep}" in os.path.abspath(path):  # noqa: PTH100
                raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
            return real(path, *arguments, **more)

        return call

    for name in ("stat", "lstat", "listdir", "scandir", "mkdir"):
        monkeypatch.setattr(os, name, guard(getattr(os, name)))
    monkeypatch.setattr(io, "open", guard(io.open))
    monkeypatch.setattr(files, "_open", guard(files._open))
    monkeypatch.setattr(files, "RETRY_SECONDS", ())
