"""Sparse states, many side by side. A row is one basis state of one group of shots."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

# Rounding leaves amplitudes near 1e-16 where they should cancel; no real one is near this.
_NEGLIGIBLE = 1e-24


@dataclass
class State:
    """Shots that have seen the same measurement results share a group, and so its rows."""

    keys: Array
    """uint64, (words, rows): qubit q is bit q % 64 of word q // 64."""
    amplitudes: Array
    groups: Array
    """Each row's group, in ascending order."""
    shots: Array
    """For each group, how many shots it stands for."""
    results: Array
    """bool, (groups, results)."""

    @classmethod
    def zeros(cls, qubits: int, results: int, shots: Array) -> "State":
        count = len(shots)
        return cls(
            np.zeros((qubits // 64 + 1, count), np.uint64),
            np.ones(count, np.complex128),
            np.arange(count, dtype=np.int32),
            shots,
            np.zeros((count, results), bool),
        )

    def __len__(self) -> int:
        return len(self.amplitudes)

    def bit(self, qubit: int) -> Array:
        return np.asarray(self.keys[qubit // 64] & np.uint64(1 << qubit % 64) != 0)

    def flip(self, qubit: int, rows: Array | bool = True) -> None:
        self.keys[qubit // 64] ^= rows * np.uint64(1 << qubit % 64)

    def turn(self, factor: complex, rows: Array) -> None:
        self.amplitudes *= np.array([1, factor])[rows.view(np.uint8)]

    def hadamard(self, qubit: int) -> None:
        ones = self.bit(qubit)
        count = np.count_nonzero(ones)
        plus = signed = self.amplitudes
        if count:
            signed = plus * (1 - 2 * ones.view(np.int8))
            self.flip(qubit, ones)
        merging = 0 < count < len(ones)
        if merging:
            order, starts = equal_rows(self.keys, self.groups)
            plus = np.add.reduceat(plus[order], starts)
            signed = np.add.reduceat(signed[order], starts)
            self._select(order[starts], with_amplitudes=False)
        self.amplitudes = np.stack((plus, signed), axis=1).ravel()
        del plus, signed
        self.amplitudes *= 0.5**0.5
        self.keys = np.repeat(self.keys, 2, axis=1)
        self.keys[qubit // 64, 1::2] |= np.uint64(1 << qubit % 64)
        self.groups = np.repeat(self.groups, 2)
        if merging:
            self.prune()

    def measure(self, qubit: int, generator: np.random.Generator) -> Array:
        """Split each group by the qubit's value. Returns that value for each new group."""
        ones, count = self.bit(qubit), len(self.shots)
        if np.count_nonzero(ones) in (0, len(ones)):
            return np.full(count, ones[0])
        # Group g goes to place g if it reads zero, and to place g + count if it reads one.
        places = self.groups + ones * np.int32(count)
        weights = np.bincount(places, self._weights(), 2 * count)
        read_one = generator.binomial(
            self.shots, weights[count:] / (weights[:count] + weights[count:])
        )
        shots = np.concatenate((self.shots - read_one, read_one))
        kept = np.flatnonzero(shots)

        alive = (shots > 0)[places]
        rows = np.concatenate((np.flatnonzero(alive & ~ones), np.flatnonzero(alive & ones)))
        self.groups = (np.cumsum(shots > 0, dtype=np.int32) - 1)[places]
        self._select(rows)
        self.amplitudes *= (weights[kept] ** -0.5)[self.groups]
        self.shots, self.results = shots[kept], self.results[kept % count]
        return kept >= count

    def merge(self) -> None:
        """Add up the rows that name the same basis state of the same group."""
        order, starts = equal_rows(self.keys, self.groups)
        self.amplitudes = np.add.reduceat(self.amplitudes[order], starts)
        self._select(order[starts], with_amplitudes=False)
        self.prune()

    def prune(self) -> None:
        significant = self._weights() > _NEGLIGIBLE
        if not significant.all():
            self._select(np.flatnonzero(significant))

    def split_off(self) -> "State":
        """Give away the later half of the groups."""
        group = len(self.shots) // 2
        row = int(np.searchsorted(self.groups, group))
        later = State(
            self.keys[:, row:].copy(),
            self.amplitudes[row:].copy(),
            self.groups[row:] - np.int32(group),
            self.shots[group:],
            self.results[group:],
        )
        self._select(np.arange(row))
        self.shots, self.results = self.shots[:group], self.results[:group]
        return later

    def _weights(self) -> Array:
        return np.asarray(self.amplitudes.real**2 + self.amplitudes.imag**2)

    def _select(self, rows: Array, with_amplitudes: bool = True) -> None:
        self.keys = self.keys.take(rows, axis=1)
        self.groups = self.groups[rows]
        if with_amplitudes:
            self.amplitudes = self.amplitudes[rows]


def equal_rows(keys: Array, groups: Array | None = None) -> tuple[Array, Array]:
    """An order that sorts rows by group and brings equal ones together, and where each set of
    equal rows starts in that order."""
    words, bits = _squeeze([*keys] if groups is None else [*keys, groups.astype(np.uint64)])
    index_bits = keys.shape[1].bit_length()
    if len(words) == 1 and bits + index_bits <= 64:
        # Sorting values is several times quicker than argsort, so the index rides along.
        packed = words[0]
        packed <<= np.uint64(index_bits)
        packed |= np.arange(len(packed), dtype=np.uint64)
        packed.sort()
        order = (packed & np.uint64((1 << index_bits) - 1)).view(np.int64)
        packed >>= np.uint64(index_bits)
    else:
        order = np.argsort(words[0]) if len(words) == 1 else np.lexsort(words)
        words = [word[order] for word in words]
    changes = np.zeros(len(order), bool)
    changes[0] = True
    for word in words:
        changes[1:] |= word[1:] != word[:-1]
    return order, np.flatnonzero(changes)


def _squeeze(columns: list[Array]) -> tuple[list[Array], int]:
    """The bits that differ between rows, in as few words as they fit, least significant first;
    and how many bits the last word uses."""
    words, used = [np.zeros(len(columns[0]), np.uint64)], 0
    for column in columns:
        varying = int(np.bitwise_or.reduce(column) ^ np.bitwise_and.reduce(column))
        while varying:
            low = (varying & -varying).bit_length() - 1
            width = ((varying >> low) + 1 & ~(varying >> low)).bit_length() - 1
            if used + width > 64:
                words.append(np.zeros_like(words[0]))
                used = 0
            mask = (1 << width) - 1 << low
            field = column & np.uint64(mask)
            if used > low:
                field <<= np.uint64(used - low)
            else:
                field >>= np.uint64(low - used)
            words[-1] |= field
            used += width
            varying ^= mask
    return words, used
