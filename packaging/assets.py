"""What the spec makes while it runs: the icon, the version resource and the licence texts."""

import re
import struct
import subprocess
import sys
from importlib import metadata
from pathlib import Path

from common import PRODUCT, ROOT, VERSION

Entry = tuple[str, str, str]  # PyInstaller's: name in the bundle, source, kind
LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
LICENCE_FOLDER = "solver/resources/licences"
ICON_SIZES = (16, 24, 32, 48, 64, 256)


def icon(folder: Path) -> str:
    """Write an .ico file, which is a directory followed by PNG pictures."""
    from PySide6.QtCore import QBuffer
    from PySide6.QtGui import QImage, QPainter
    from PySide6.QtSvg import QSvgRenderer

    directory, pictures = struct.pack("<3H", 0, 1, len(ICON_SIZES)), b""
    for size in ICON_SIZES:
        image, buffer = QImage(size, size, QImage.Format.Format_ARGB32), QBuffer()
        image.fill(0)
        with QPainter(image) as painter:
            QSvgRenderer(str(ROOT / "resources" / "icons" / "app.svg")).render(painter)
        image.save(buffer, "PNG")
        offset = 6 + 16 * len(ICON_SIZES) + len(pictures)
        directory += struct.pack(
            "<4B2H2I", size % 256, size % 256, 0, 0, 1, 32, buffer.size(), offset
        )
        pictures += bytes(buffer.data().data())
    (folder / "app.ico").write_bytes(directory + pictures)
    return str(folder / "app.ico")


def version_resource(name: str) -> object:
    from PyInstaller.utils.win32 import versioninfo as info

    numbers = (*map(int, VERSION.split(".")), 0)
    strings = {
        "FileDescription": PRODUCT if name == "jspgui" else f"{PRODUCT} command line",
        "FileVersion": VERSION,
        "LegalCopyright": "MIT licence",
        "OriginalFilename": f"{name}.exe",
        "ProductName": PRODUCT,
        "ProductVersion": VERSION,
    }
    table = info.StringTable("040904B0", [info.StringStruct(*pair) for pair in strings.items()])
    translation = info.VarFileInfo([info.VarStruct("Translation", [0x409, 1200])])
    return info.VSVersionInfo(
        info.FixedFileInfo(numbers, numbers), [info.StringFileInfo([table]), translation]
    )


def still_needed(binaries: list[Entry]) -> list[Entry]:
    """Drop the system libraries that only a plugin that was left out had brought along."""
    if sys.platform != "linux":
        return binaries
    from PyInstaller.depend.bindepend import get_imports

    system = [entry for entry in binaries if _is_system(entry[1])]
    own = [entry for entry in binaries if entry not in system]
    needed = {
        name for _, source, kind in own if kind != "SYMLINK" for name, _ in get_imports(source)
    }
    return own + [entry for entry in system if entry[0] in needed or "libpython" in entry[0]]


def _is_system(source: str) -> bool:
    return source.startswith(("/lib/", "/usr/lib/"))


def licences(folder: Path, binaries: list[Entry], modules: list[Entry]) -> list[Entry]:
    """Gather the licence of every package that has a file in the bundle."""
    owners = metadata.packages_distributions()
    tops = {re.split(r"[./\\]", name)[0] for name, _, _ in (*binaries, *modules)}
    texts = {"Job Shop Planner": [ROOT / "LICENSE"], "Python": _python_licence()}
    for name in {"pyinstaller"}.union(*(owners.get(top, ()) for top in tops)):
        files = [file for file in metadata.files(name) or () if ".dist-info" in file.parts[0]]
        texts[name] = [Path(file.locate()) for file in files if LICENCE_FILE.search(str(file))]
    texts["System libraries"] = _debian_notices(
        [source for _, source, _ in binaries if _is_system(source)]
    )
    entries = []
    for name, paths in texts.items():
        if paths:
            (folder / f"{name}.txt").write_bytes(b"\n\n".join(path.read_bytes() for path in paths))
            entries.append((f"{LICENCE_FOLDER}/{name}.txt", str(folder / f"{name}.txt"), "DATA"))
        elif not re.match(
            r"pyside6|shiboken6|system", name, re.IGNORECASE
        ):  # Qt's are in resources/
            raise SystemExit(
                f"{name} is bundled, but it has no licence text. Add one to resources/."
            )
    return entries


def _python_licence() -> list[Path]:
    base, version = (
        Path(sys.base_prefix),
        f"python{sys.version_info.major}.{sys.version_info.minor}",
    )
    return [
        path
        for path in (base / "LICENSE.txt", base / "lib" / version / "LICENSE.txt")
        if path.exists()
    ]


def _debian_notices(libraries: list[str]) -> list[Path]:
    if not (libraries and Path("/usr/bin/dpkg").exists()):
        return []
    patterns = [f"*/{Path(library).name}" for library in libraries]
    listing = subprocess.run(["dpkg", "-S", *patterns], capture_output=True, text=True).stdout
    notices = {
        Path("/usr/share/doc", line.partition(":")[0], "copyright") for line in listing.splitlines()
    }
    return sorted(filter(Path.exists, notices))
