"""Caps the memory of this process for good, and has a crash leave no dump and no window."""

import ctypes
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

# Memory is refused only a little past the cap, so that the peak shows whether it may have been.
_LEEWAY = 1.125


def cap_memory(size: int) -> Callable[[], bool]:
    """Allow so many bytes. Gives what tells whether they were passed. macOS takes no cap."""
    if sys.platform == "win32":
        system = ctypes.WinDLL("kernel32")
        system.SetErrorMode(2)  # SEM_NOGPFAULTERRORBOX
        system.CreateJobObjectW.restype = ctypes.c_void_p
        job = ctypes.c_void_p(system.CreateJobObjectW(None, None))
        # A JOBOBJECT_EXTENDED_LIMIT_INFORMATION, which is class 9, as words of 64 bits.
        words = (ctypes.c_uint64 * 18)()
        words[2], words[14] = 0x100, int(size * _LEEWAY)  # JOB_OBJECT_LIMIT_PROCESS_MEMORY
        system.SetInformationJobObject(job, 9, words, ctypes.sizeof(words))
        system.AssignProcessToJobObject(job, ctypes.c_void_p(-1))  # this process

        def was_passed() -> bool:
            system.QueryInformationJobObject(job, 9, words, ctypes.sizeof(words), None)
            return bool(words[16] > size)  # PeakProcessMemoryUsed

        return was_passed
    import resource

    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with suppress(OSError):  # If the whole machine runs short, this process goes first.
        Path("/proc/self/oom_score_adj").write_text("1000")
    if start := _addresses("VmSize"):
        with suppress(ValueError):  # It has a lower cap already.
            resource.setrlimit(resource.RLIMIT_AS, (start + int(size * _LEEWAY),) * 2)
    return lambda: _addresses("VmPeak") > start + size


def _addresses(name: str) -> int:
    """A figure of Linux's for this process, in bytes. Elsewhere 0."""
    with suppress(OSError):
        if found := re.search(rf"{name}:\s*(\d+) kB", Path("/proc/self/status").read_text()):
            return int(found[1]) * 1024
    return 0
