"""Stops the frozen programs, with a message, on a processor that they would crash on.

PyInstaller runs this before its own hooks, since the one for Qt already loads Qt.
"""

import ctypes
import sys

X86_64_V2 = {"cx16", "lahf_lm", "popcnt", "pni", "ssse3", "sse4_1", "sse4_2"}  # as Linux names them
PF_SSE4_2 = 38  # every processor that has it has the rest too
FIRST_BUILD_THAT_KNOWS = 19_041  # Windows 10 of 2020. Earlier ones say no to any processor.
ERROR_ICON = 0x10
MESSAGE = (
    "Job Shop Planner cannot run on this processor, which lacks the x86-64-v2 instructions "
    "(SSE4.2 and POPCNT). Use a newer computer. In a virtual machine, set the processor type "
    'to "host" or to x86-64-v2.'
)


def is_too_old() -> bool:
    """Where the system does not tell, the program gets its chance."""
    if sys.platform == "win32":
        knows = sys.getwindowsversion().build >= FIRST_BUILD_THAT_KNOWS
        return knows and not ctypes.windll.kernel32.IsProcessorFeaturePresent(PF_SSE4_2)
    flags = _linux_flags()
    return bool(flags) and not flags >= X86_64_V2


def _linux_flags() -> set[str]:
    """Only x86 has a line of that name."""
    try:
        with open("/proc/cpuinfo") as lines:  # noqa: PTH123
            return set(next((line for line in lines if line.startswith("flags")), "").split())
    except OSError:
        return set()


def check() -> None:
    if not is_too_old():
        return
    is_export = any(word.startswith("--e") for word in sys.argv[1:])  # a script cannot press OK
    if sys.stderr:
        print(MESSAGE, file=sys.stderr)
    elif sys.platform == "win32" and not is_export:
        ctypes.windll.user32.MessageBoxW(None, MESSAGE, "Job Shop Planner", ERROR_ICON)
    sys.exit(1)


if __name__ == "__main__":
    check()
