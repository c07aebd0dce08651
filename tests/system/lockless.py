"""A process in which every `flock` fails, as on some NFS, Lustre and Cray mounts."""

import errno
import shutil
import subprocess
import sys

import pytest

ERRORS = {"NFS": errno.ENOLCK, "Lustre": errno.ENOSYS, "Cray": 524}


def without_locks(folder, code):
    """The environment for such a process."""
    if sys.platform != "linux" or not shutil.which("cc"):
        pytest.skip("needs Linux and a C compiler")
    source = f"#include <errno.h>\nint flock(int file, int how) {{ errno = {code}; return -1; }}"
    library = folder / "lockless.so"
    command = ["cc", "-shared", "-fPIC", "-o", library, "-x", "c", "-"]
    subprocess.run(command, input=source, text=True, check=True)
    return {"LD_PRELOAD": str(library)}
