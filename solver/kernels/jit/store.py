"""The files of compiled kernels: checksummed, shipped with the program or in the user's cache."""

import hashlib
import os
import re
import secrets
import sys
import time
from contextlib import suppress
from functools import cache
from pathlib import Path

import numba
import platformdirs

from solver.paths import APP_NAME, resource

DAY = 24 * 3600
KEEP_UNUSED_SECONDS, KEEP_UNFINISHED_SECONDS = 30 * DAY, DAY
_DIGEST_BYTES = hashlib.sha256().digest_size
_OUR_FILE = re.compile(r"\w+-[0-9a-f]{24}\.kernel(\.[0-9a-f]{8}\.tmp)?")


def cache_folder() -> Path:
    return Path(os.environ.get("JSP_CACHE_DIR") or _own_folder())


def _own_folder() -> Path:
    return platformdirs.user_cache_path(APP_NAME, False) / "kernels"


def _digest(key: object) -> str:
    return hashlib.sha256(repr(key).encode()).hexdigest()[:12]


@cache
def _version() -> str:
    """What tells this program's kernels from those of any other that shares the cache."""
    sources = [source.read_bytes() for source in sorted(Path(__file__).parents[1].rglob("*.py"))]
    return _digest((sources, numba.__version__, sys.version))


def _file_name(name: str, key: object) -> str:
    return f"{name}-{_version()}{_digest(key)}.kernel"


def load(name: str, key: object) -> bytes | None:
    for folder in (resource("kernels"), cache_folder()):
        with suppress(OSError):
            data = (folder / _file_name(name, key)).read_bytes()
            digest, body = data[:_DIGEST_BYTES], data[_DIGEST_BYTES:]
            if hashlib.sha256(body).digest() == digest:
                return body
    return None


def save(name: str, key: object, body: bytes) -> None:
    """An unwritable cache only costs the next start a compile."""
    path = cache_folder() / _file_name(name, key)
    # Not `tempfile`: it makes private files, and on Windows it takes a folder that denies
    # writing for a clash of names, and tries again for hours (CPython issue 66305).
    temporary = path.with_name(f"{path.name}.{secrets.token_hex(4)}.tmp")
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            temporary.write_bytes(hashlib.sha256(body).digest() + body)
            temporary.replace(path)
        finally:
            temporary.unlink(missing_ok=True)


@cache
def tidy(folder: Path) -> None:
    """Mark this version's files as in use, and remove those that no version has used for long."""
    with suppress(OSError):
        for path in folder.iterdir():
            # A folder that the user chose may hold other things too.
            if _OUR_FILE.fullmatch(path.name) or folder == _own_folder():
                with suppress(OSError):
                    _renew_or_remove(path)


def _renew_or_remove(path: Path) -> None:
    is_finished = path.suffix == ".kernel"
    keep_seconds = KEEP_UNUSED_SECONDS if is_finished else KEEP_UNFINISHED_SECONDS
    if is_finished and f"-{_version()}" in path.name:
        os.utime(path)
    elif time.time() - path.stat().st_mtime > keep_seconds:
        path.unlink()
