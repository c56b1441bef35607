"""Bytes in and out: size limits, gzip, text encodings, and saves that cannot half happen."""

import codecs
import errno
import gzip
import io
import os
import re
import secrets
import shutil
import zlib
from contextlib import suppress
from pathlib import Path

from solver.formats.reading import ReadError
from solver.model import MAX_OPERATIONS, InputError

MAX_BYTES = 100 * 10**6
MAX_ROWS = 2**20  # as in Excel, and four alternatives for each operation at the limit
TOO_LARGE = f"It is larger than the limit of {MAX_BYTES // 10**6} MB, unpacked. Split the plan."
TOO_LONG = (
    f"It is too long: the limit is {MAX_OPERATIONS:,} operations in {MAX_ROWS:,} rows. Split it."
)

BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gb18030", "cp949", "big5"]


def read_bytes(path: Path) -> bytes:
    """Return a file's content, unpacked if it is gzipped."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        cause = "It is a folder" if path.is_dir() else error.strerror
        raise ReadError(f"It cannot be opened: {cause}. Check its name and your access.") from None
    if data.startswith(b"\x1f\x8b") and len(data) <= MAX_BYTES:
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_BYTES + 1)
        except (OSError, EOFError, zlib.error):
            raise ReadError("Its gzip packing is damaged or cut short. Copy it again.") from None
    if len(data) > MAX_BYTES:
        raise ReadError(TOO_LARGE)
    return data


def decode(data: bytes, encoding: str | None, notices: list[str]) -> str:
    """Return text with plain line ends, however it was saved."""
    encoding = encoding or _marked_encoding(data)
    try:
        text = data.decode(encoding) if encoding else _decode_unmarked(data, notices)
    except (UnicodeError, LookupError):
        raise ReadError(f"It is not text in {encoding}. Name another --encoding.") from None
    if len(re.findall(r"[\x00-\x08\x0e-\x19\x1c-\x1f]", text[:4096])) > len(text[:4096]) / 20:
        raise ReadError("It is neither text nor a workbook. Save it as CSV or xlsx.")
    text = text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n").replace("\x00", "")
    text = text.rstrip("\x1a \n")
    if not text.strip():
        raise ReadError("It is empty. Save or export it again.")
    if text.startswith("```") and text.endswith("```"):  # pasted with its Markdown fence
        text = "\n" + text[:-3].partition("\n")[2]
    return text


def lines_of(text: str) -> list[str]:
    if text.count("\n") > MAX_ROWS:
        raise ReadError(TOO_LONG)
    return text.split("\n")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:200]
    for zeros, others, name in ((head[1::2], head[::2], "le"), (head[::2], head[1::2], "be")):
        if zeros.count(0) > len(zeros) / 2 and not others.count(0):
            return f"utf-16-{name}"
    return None


def _decode_unmarked(data: bytes, notices: list[str]) -> str:
    with suppress(UnicodeDecodeError):
        return data.decode()
    sample = b"\n".join(re.findall(rb"[ -~]{0,20}[\x80-\xff][^\r\n]{0,60}", data[: 2**18]))
    # Western text has its accented letters one or two at a time, among plain ones.
    text = data.decode(errors="surrogateescape")
    if re.search("[\udc80-\udcff]", text) and _is_western(sample):
        table = {
            0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)
        }
        encoding, text = "cp1252", text.translate(table)
    else:
        from charset_normalizer import from_bytes  # slow to import, and seldom needed

        guess = from_bytes(sample, cp_isolation=CODE_PAGES).best()
        encoding = guess.encoding if guess else "cp1252"
        text = data.decode(encoding, "replace")
    notices.append(
        f"The text is not UTF-8, and was read in the code page {encoding}. "
        "If names look wrong, name the right one with --encoding."
    )
    return text


def _is_western(sample: bytes) -> bool:
    text = sample.decode(errors="surrogateescape")
    runs = re.findall("[^\x00-\x7f]*[\udc80-\udcff][^\x00-\x7f]*", text)
    return sum(len(run) > 2 for run in runs) <= len(runs) / 10


def save(path: Path, data: bytes) -> None:
    """Replace a file in one step, so that a failure at any moment leaves the old one whole."""
    target = Path(os.path.realpath(path))
    temporary = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.tmp")
    try:
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            raise PermissionError(errno.EACCES, "It is read-only, or not a file")
        with temporary.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(target, temporary)
        temporary.replace(target)
    except OSError as error:
        raise InputError(f"{path}: It was not saved: {error.strerror}. {_cure(error)}") from None
    finally:
        with suppress(OSError):
            temporary.unlink()


def _cure(error: OSError) -> str:
    if isinstance(error, FileNotFoundError):
        return "Create the folder, or choose another."
    if isinstance(error, PermissionError):
        cure = "Close it in Excel or any other program that has it open, or choose another name."
    else:
        cure = "Free some space on the disk, or choose another folder."
    return f"Any earlier version is unchanged. {cure}"
