"""A long run's states, kept as bits. Touching fresh memory can cost more than the sampling."""

from collections.abc import Iterator, Mapping

import numpy as np

from inference.arrays import Indices, read_only
from inference.sampling.tables import Columns, state_type


class PackedColumns(Mapping[str, Indices]):
    """Each variable's n state indices. A column is unpacked when it is first asked for."""

    def __init__(self, state_counts: Mapping[str, int], n: int) -> None:
        self._n = n
        self._kind = state_type(max(state_counts.values(), default=1))
        bits = [(count - 1).bit_length() for count in state_counts.values()]
        planes = np.empty((sum(bits), -(-n // 8)), dtype=np.uint8)  # one for each bit of an index
        self._planes = dict(zip(state_counts, np.split(planes, np.cumsum(bits)), strict=False))
        self._unpacked: dict[str, Indices] = {}

    def __getitem__(self, variable: str) -> Indices:
        if variable not in self._unpacked:
            self._unpacked[variable] = self.between(variable, 0, self._n)
        return self._unpacked[variable]

    def __contains__(self, variable: object) -> bool:
        return variable in self._planes

    def __iter__(self) -> Iterator[str]:
        return iter(self._planes)

    def __len__(self) -> int:
        return len(self._planes)

    def store(self, variable: str, start: int, states: Indices) -> None:
        """`start` must be a multiple of 8."""
        planes = self._planes[variable]
        for bit, plane in enumerate(planes):
            packed = np.packbits(states if len(planes) == 1 else states & (1 << bit))
            plane[start // 8 : start // 8 + len(packed)] = packed

    def between(self, variable: str, start: int, stop: int) -> Indices:
        skipped = start % 8
        states = np.zeros(min(stop, self._n) - start, dtype=self._kind)
        for plane in self._planes[variable][::-1]:
            states += states
            states += np.unpackbits(plane[start // 8 :], count=skipped + len(states))[skipped:]
        return read_only(states)


def rows_between(columns: Columns, start: int, stop: int) -> Columns:
    """Samples start … stop − 1, without unpacking the others."""
    if isinstance(columns, PackedColumns):
        return {variable: columns.between(variable, start, stop) for variable in columns}
    return {variable: column[start:stop] for variable, column in columns.items()}
