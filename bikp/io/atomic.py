"""Writing a file whole or not at all."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a temporary path with the same ending, and move it to `path` if all goes well.

    A symbolic link is followed, and an existing file keeps its permissions and, where allowed, its owner.
    """
    target = Path(os.path.realpath(path))
    if target.exists() and not target.is_file():  # A pipe or a device must not be replaced by a file.
        yield path
        return
    target.parent.mkdir(parents=True, exist_ok=True)
    temporary = target.with_name(f".partial-{uuid.uuid4().hex[:12]}{path.suffix}")
    try:
        if target.exists():
            temporary.touch(0o600)  # Nobody may read the new content who could not read the old.
        yield temporary
        if target.exists():
            with suppress(OSError, AttributeError):
                os.chown(temporary, target.stat().st_uid, target.stat().st_gid)
            shutil.copymode(target, temporary)
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)
