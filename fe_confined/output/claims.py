"""Keeping a second run out of a folder that one is writing to."""

import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from fe_confined.errors import InputError


@contextmanager
def claimed(folder: Path) -> Iterator[None]:
    """The lock is on the folder itself, so it needs no file, and a kill releases it."""
    with ExitStack() as stack:
        if sys.platform != "win32":
            import fcntl

            try:
                folder.mkdir(parents=True, exist_ok=True)
                handle = os.open(folder, os.O_RDONLY | os.O_DIRECTORY)
                stack.callback(os.close, handle)
                fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                problem = "is in use by another run; wait for its end, or change --out"
                raise InputError(problem, file=str(folder)) from None
            except OSError:
                pass  # `Folder` reports a bad path, and some network drives have no locks
        yield
