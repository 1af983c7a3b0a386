"""Reads MicroPython's heap from outside, so that measuring it disturbs nothing."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fourpin.errors import FourpinError

_RAM = 0x20000000
_BLOCK = 16
_FREE, _TAIL = 0, 2  # of the two bits that the allocation table has for each block

Words = NDArray[np.int64]


@dataclass(frozen=True)
class Heap:
    """As a collection would leave it: garbage counts as free."""

    live_bytes: int
    free_bytes: int
    largest_free_bytes: int
    garbage_bytes: int


def inspect(ram: bytes, registers: list[int]) -> Heap:
    """Marks as the collector does, from the registers, the stack and all static memory."""
    words = np.frombuffer(ram, "<u4").astype(np.int64)
    table, table_size, pool = _find_area(words)
    packed = np.frombuffer(ram, np.uint8, table_size, table - _RAM)
    kinds = (packed[:, None] >> np.array([0, 2, 4, 6]) & 3).ravel()
    is_head = (kinds != _FREE) & (kinds != _TAIL)
    owner = np.maximum.accumulate(np.where(kinds != _TAIL, np.arange(len(kinds)), 0))
    contents = words[(pool - _RAM) // 4 :][: 4 * len(kinds)].reshape(-1, 4)
    stack = words[(registers[13] - _RAM) // 4 :]
    found = np.concatenate([words[: (table - _RAM) // 4], stack, registers])
    live = np.zeros(len(kinds), bool)
    while len(found):
        offsets = found[(found >= pool) & (found < pool + _BLOCK * len(kinds))] - pool
        reached = np.zeros(len(kinds), bool)
        reached[offsets[offsets % _BLOCK == 0] // _BLOCK] = True
        fresh = (reached & is_head & ~live)[owner]
        live |= fresh
        found = contents[fresh].ravel()
    gaps = np.diff(np.flatnonzero(np.concatenate([[True], live, [True]]))) - 1
    counts = live.sum(), (~live).sum(), gaps.max(), ((kinds != _FREE) & ~live).sum()
    return Heap(*(int(count) * _BLOCK for count in counts))


def _find_area(words: Words) -> tuple[int, int, int]:
    """The collector's record is a table, its size, further tables, and a pool that matches it."""
    for gap in (3, 4):
        table, size = words[: -gap - 1], words[1:-gap]
        start, end = words[gap:-1], words[gap + 1 :]
        in_ram = (table > _RAM) & (table + size < start) & (end <= _RAM + 4 * len(words))
        for at in np.flatnonzero(in_ram & (size > 1024) & (end - start == size * 4 * _BLOCK)):
            return int(table[at]), int(size[at]), int(start[at])
    raise FourpinError("MicroPython's heap was not found. Let the emulated meter start first.")
