"""Gets a result onto the disk: probes before the search, and saves what it can afterwards."""

import errno
import os
import shutil
import tempfile
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from bikp.io.atomic import KeptElsewhere
from bikp.support.errors import InputError

PROBE_BYTES = 4096  # Less could fit beside the file's name, even on a full disk.

Write = Callable[[Path], None]


def check_destination(path: Path, endings: Sequence[str], protected: Mapping[Path, str]) -> None:
    """Fail now, not after a long search. `protected` says what each file is that must stay as it is."""
    target = Path(os.path.realpath(path))
    for other, role in protected.items():
        if _is_same_file(target, other):
            raise InputError(f"{path} is {role}, which is never overwritten")
    if path.suffix.lower() not in endings:
        advice = "; for a PDF, print the .html" if path.suffix.lower() == ".pdf" and ".html" in endings else ""
        raise InputError(f"{path} must end in {', '.join(endings[:-1])} or {endings[-1]}{advice}")
    try:
        _probe(target)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {_cause(error, target)}") from None


def _is_same_file(target: Path, other: Path) -> bool:
    try:
        return target.samefile(other)
    except OSError:
        return target == Path(os.path.realpath(other))


def _probe(target: Path) -> None:
    """Try what writing will need, and change nothing."""
    with suppress(FileNotFoundError, NotADirectoryError):
        target.stat()  # The name may be too long, or a loop of links.
    if target.is_dir():
        raise OSError("it is a folder")
    if target.exists():
        if not os.access(target, os.W_OK):
            raise OSError("it is read-only")
        if not target.is_file():  # Opening a pipe would end its reader's wait.
            return
        target.open("r+b").close()
    folder = next((parent for parent in target.parents if parent.exists()), target.parent)
    if not (folder.is_dir() and os.access(folder, os.W_OK)):
        raise OSError(f"{folder} is no writable folder")
    with tempfile.NamedTemporaryFile(dir=folder, prefix=".partial-") as file:
        file.write(bytes(PROBE_BYTES))


def deliver(write: Write, paths: Sequence[Path], note: Callable[[str], None]) -> bool:
    """Write each file, whatever becomes of the others, and say whether all are in place.

    Ctrl-C gives up one file. Like an unforeseen error, it is raised after the last.
    """
    written = 0
    postponed: BaseException | None = None
    for path in paths:
        try:
            written += _write_or_rescue(write, path, note)
        except KeyboardInterrupt as error:
            note(f"{path} was not written: Ctrl-C was pressed")
            postponed = error
        except (InputError, MemoryError) as error:
            note(f"{path} was not written: {str(error) or 'out of memory'}")
        except Exception as error:
            note(f"{path} was not written: {error!r}")
            postponed = postponed or error
    if postponed:
        raise postponed
    return written == len(paths)


def _write_or_rescue(write: Write, path: Path, note: Callable[[str], None]) -> bool:
    try:
        write(path)
        return True
    except KeptElsewhere as error:
        note(f"{path} was not written: {_cause(error.__cause__, path)}")
        note(f"the result is in {error.filename2} instead")
        return False
    except OSError as error:
        note(f"{path} was not written: {_cause(error, path)}")
    with suppress(OSError):
        note(f"the result is in {_write_to_temporary_folder(write, path.name)} instead")
    return False


def _write_to_temporary_folder(write: Write, name: str) -> Path:
    """It may be on another disk."""
    path = Path(tempfile.mkdtemp(prefix="bikp-"), name)
    try:
        write(path)
    except BaseException:
        shutil.rmtree(path.parent, ignore_errors=True)
        raise
    return path


def _cause(error: BaseException | None, path: Path) -> str:
    number = getattr(error, "errno", None)
    if number == errno.ENOSPC:
        return "the disk is full"
    if number in (errno.EACCES, errno.EPERM, errno.EBUSY, errno.ETXTBSY) and os.path.isfile(path):
        return "it is protected, or open in another program such as Excel"
    return getattr(error, "strerror", None) or str(error)
