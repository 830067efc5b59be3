"""The one place that reads users' files and writes ours."""

import codecs
import os
import secrets
from pathlib import Path

from onequery.common.errors import InputError
from onequery.common.inputs import quoted

PathLike = str | os.PathLike[str]

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: PathLike, limit: int) -> bytes:
    """The content of a user's file, refused if it is empty or longer than `limit` bytes."""
    try:
        with open(os.fspath(path), "rb") as file:
            data = file.read(limit + 1)
    except (OSError, TypeError, ValueError) as error:
        raise InputError(f"Cannot read {name(path)}: {_cause(error)}. Check the path.") from None
    if len(data) > limit:
        raise InputError(
            f"{name(path)} is larger than the limit of {limit / 2**20:g} MiB. "
            "Check that it is the right file."
        )
    if not data:
        raise InputError(f"{name(path)} is empty. Check that it is the right file.")
    return data


def decode(data: bytes) -> str:
    """Text in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.

    The values in our files are ASCII, so a legacy code page can only garble a title.
    """
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, errors="replace")
    head = data[:64]
    if head.count(0) * 3 > len(head):
        little = head[1::2].count(0) > head[::2].count(0)
        return data.decode("utf-16-le" if little else "utf-16-be", errors="replace")
    return data.decode("utf-8", errors="replace").lstrip("\ufeff")


def check_writable(path: PathLike) -> None:
    """Refuse an output path before the work that would fill it starts."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Cannot write to {quoted(path)}: give the name of a file.")
    target = Path(path)
    if target.is_dir():
        raise InputError(f"Cannot write {name(path)}: it is a folder. Give a file name.")
    if not target.parent.is_dir():
        raise InputError(f"Cannot write {name(path)}: its folder does not exist. Create it first.")


def write_atomically(path: PathLike, content: str | bytes) -> None:
    """Write all of `content` to `path`, or leave `path` as it was."""
    check_writable(path)
    data = content.encode() if isinstance(content, str) else content
    target = Path(path)
    try:
        if target.exists() and not target.is_file():
            target.write_bytes(data)  # A pipe or a device must not be replaced.
        else:
            _replace(target.resolve(), data)
    except OSError as error:
        raise InputError(f"Cannot write {name(path)}: {_cause(error)}. Try another path.") from None


def name(path: object) -> str:
    """A path for an error message."""
    text = os.fspath(path) if isinstance(path, os.PathLike) else path
    return repr(text) if isinstance(text, str) and len(text) < 300 else quoted(text)


def _replace(target: Path, data: bytes) -> None:
    scratch = target.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        with open(scratch, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            scratch.chmod(target.stat().st_mode)
        scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)


def _cause(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()
