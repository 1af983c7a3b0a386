"""The log's files. No record crosses a flash block, so each can be found again in raw flash."""

import os

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Iterable, Iterator

FOLDER = "/log"
_SCRATCH = FOLDER + "/new"

# What each 4096-byte block of a littlefs file holds beside its skip-list pointers.
BLOCK_SIZES = (4096, 4092, 4088, 4092, 4084, 4092, 4088, 4092)
SEGMENT_SIZE = sum(BLOCK_SIZES)


def path(segment: int) -> str:
    return "%s/%05d" % (FOLDER, segment)


def listing() -> "list[int]":
    try:
        os.stat(FOLDER)
    except OSError:
        return []
    return sorted(int(name) for name in os.listdir(FOLDER) if name.isdigit())


def size(segment: int) -> int:
    try:
        return os.stat(path(segment))[6]
    except OSError:
        return 0


def padding(used: int, length: int) -> int:
    """How many bytes to skip so that a record of this length stays within one block."""
    for block_size in BLOCK_SIZES:
        if used < block_size:
            return 0 if used + length <= block_size else block_size - used
        used -= block_size
    return 0


def write(file: "Any", used: int, record: bytes) -> int:
    """Adds the record to a file of `used` bytes, and returns the new size."""
    data = b"\xff" * padding(used, len(record)) + record
    file.write(data)
    return used + len(data)


def blocks(segment: int, newest_first: bool = False) -> "Iterator[bytes]":
    """The file is closed between blocks, as a caller may stop early or write to it."""
    used = size(segment)
    order = range(len(BLOCK_SIZES))
    for index in reversed(order) if newest_first else order:
        start = sum(BLOCK_SIZES[:index])
        if start < used:
            yield read(segment, start, BLOCK_SIZES[index])


def read(segment: int, offset: int, count: int) -> bytes:
    with open(path(segment), "rb") as file:
        file.seek(offset)
        return file.read(count)


def rewrite(segment: int, records: "Iterable[bytes]") -> None:
    """Replaces the segment in one step, or removes it if no record is left."""
    used = 0
    with open(_SCRATCH, "wb") as file:
        for record in records:
            used = write(file, used, record)
    os.rename(_SCRATCH, path(segment))
    if not used:
        os.remove(path(segment))
