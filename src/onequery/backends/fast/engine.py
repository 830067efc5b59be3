"""Steps a gate list through a `State`."""

import cmath
import itertools
from collections import Counter
from collections.abc import Sequence

import numpy as np

from onequery.backends.fast import columns
from onequery.backends.fast.state import Array, State, equal_rows
from onequery.backends.noise import Noise
from onequery.backends.program import Gate, Program
from onequery.common import progress
from onequery.common.errors import OneQueryError

# Turning rows into columns and back costs about as much as this many gates on the rows.
_SHORTEST_RUN = 24
# Ctrl-C waits for the run that each thread is in.
_LONGEST_RUN = 50_000
# With more rows than this, groups run faster one part after the other.
_COMFORTABLE_ROWS = 1 << 22
_NOISY_BATCH = 1024
# From this many H gates between measurements, groups share the work on each basis state.
_SHARED_HADAMARDS = 32

Step = list[Gate]
"""One gate, a long run of permuting ones, or rotations of one qubit under branches."""


def simulate(
    program: Program, shots: int, seed: int, noise: Noise, max_rows: int = 1 << 26
) -> Counter[int]:
    """Reading -> number of shots. No shot may hold more than `max_rows` basis states."""
    engine = _Engine(np.random.default_rng(seed), noise, max_rows)
    stages = _stages(program.gates, noise)
    counts: Counter[int] = Counter()
    done = 0
    # Without noise all shots start as one group. With it, each has errors of its own.
    batch = _NOISY_BATCH if noise else shots
    for start in range(0, shots, batch):
        size = min(batch, shots - start)
        groups = np.ones(size, np.int64) if noise else np.array([size])
        waiting = [(0, State.zeros(program.qubits, program.results, groups))]
        while waiting:
            first, state = waiting.pop()
            for position in range(first, len(stages)):
                while len(state) > min(_COMFORTABLE_ROWS, max_rows // 2) and len(state.shots) > 1:
                    waiting.append((position, state.split_off()))
                engine.run_stage(state, stages[position])
                done += int(state.shots.sum())
                progress.report("Simulating", done / (shots * len(stages)))
            bits = np.packbits(state.results[:, program.output], axis=1, bitorder="little")
            for row, number in zip(bits, state.shots.tolist(), strict=True):
                counts[int.from_bytes(row.tobytes(), "little")] += number
    return counts


def _stages(gates: Sequence[Gate], noise: Noise) -> list[list[Step]]:
    """The steps, each in a stage of its own, except for stretches that groups can share."""
    stages: list[list[Step]] = []
    for kind, stretch in itertools.groupby(gates, _kind):
        if kind == "unitary":
            steps = _steps(list(stretch))
            hadamards = [step[0].qubits for step in steps if step[0].name == "h"]
            # Sharing pays if the H gates mostly undo each other, as in Fourier arithmetic.
            shared = len(hadamards) >= max(_SHARED_HADAMARDS, 4 * len(set(hadamards)))
            stages += [steps] if shared and not noise else [[step] for step in steps]
        elif kind != "alone" and not noise.gate:
            stages.append([list(stretch)])
        else:
            stages += [[[gate]] for gate in stretch]
    return stages


def _kind(gate: Gate) -> str:
    if gate.conditions and gate.name == "rz":
        return f"corrections of {gate.qubits[0]}"
    return "alone" if gate.conditions or gate.name in ("m", "reset") else "unitary"


def _steps(gates: list[Gate]) -> list[Step]:
    steps: list[Step] = []
    for permuting, group in itertools.groupby(gates, lambda gate: gate.name in columns.PERMUTING):
        run = list(group)
        size = _LONGEST_RUN if permuting and len(run) >= _SHORTEST_RUN else 1
        steps += [run[start : start + size] for start in range(0, len(run), size)]
    return steps


class _Engine:
    def __init__(self, generator: np.random.Generator, noise: Noise, max_rows: int) -> None:
        self.generator = generator
        self.noise = noise
        self.max_rows = max_rows

    def run_stage(self, state: State, steps: list[Step]) -> None:
        if len(steps) > 1 and len(state.shots) > 1:
            self._run_shared(state, steps)
            return
        for step in steps:
            self._run_step(state, step)
            if len(state) > self.max_rows * len(state.shots):
                raise OneQueryError(
                    f"One shot grew past {self.max_rows:,} basis states, the most that fit the "
                    "memory limit. Raise --max-memory, or use a smaller circuit."
                )

    def _run_shared(self, state: State, steps: list[Step]) -> None:
        """Run each distinct basis state once, then give every group its sum of the images."""
        order, starts = equal_rows(state.keys)
        source = np.empty(len(state), np.int64)
        source[order] = np.repeat(np.arange(len(starts)), np.diff(starts, append=len(state)))
        images = State.zeros(0, 0, np.ones(len(starts), np.int64))
        images.keys = state.keys.take(order[starts], axis=1)
        for step in steps:
            self._run_step(images, step)

        edges = np.searchsorted(images.groups, np.arange(len(starts) + 1))
        sizes = np.diff(edges)[source]
        rows = np.repeat(edges[source] - (np.cumsum(sizes) - sizes), sizes) + np.arange(sizes.sum())
        state.keys = images.keys.take(rows, axis=1)
        state.amplitudes = np.repeat(state.amplitudes, sizes) * images.amplitudes[rows]
        state.groups = np.repeat(state.groups, sizes)
        state.merge()

    def _run_step(self, state: State, step: Step) -> None:
        gate = step[0]
        if len(step) > 1 and gate.name == "rz":
            angles = np.sum([one.angle * _taken(state, one) for one in step], axis=0)
            factors = np.stack((np.ones(len(angles)), np.exp(1j * angles)), axis=1).ravel()
            state.amplitudes *= factors[2 * state.groups + state.bit(gate.qubits[0])]
        elif len(step) > 1:
            columns.permute(state, step, self._faults(step, len(state.shots)))
        elif gate.name == "m":
            values = state.measure(gate.qubits[0], self.generator)
            wrong = self.generator.random(len(values)) < self.noise.readout
            state.results[:, gate.result] = values ^ wrong
        elif gate.name == "reset":
            state.measure(gate.qubits[0], self.generator)
            state.flip(gate.qubits[0], state.bit(gate.qubits[0]))
        else:
            taken = _taken(state, gate) if gate.conditions else None
            if taken is None or taken.any():
                _apply(state, gate, None if taken is None else taken[state.groups])
                self._disturb(state, gate, taken)

    def _faults(self, gates: Sequence[Gate], groups: int) -> list[columns.Fault]:
        if not self.noise.gate:
            return []
        places = [(index, qubit) for index, gate in enumerate(gates) for qubit in gate.qubits]
        chances = len(places) * groups
        number = self.generator.binomial(chances, self.noise.gate)
        struck = self.generator.choice(chances, number, replace=False).tolist() if number else []
        paulis = self.generator.integers(1, 4, number).tolist() if number else []
        return [
            (*places[chance // groups], chance % groups, pauli)
            for chance, pauli in zip(struck, paulis, strict=True)
        ]

    def _disturb(self, state: State, gate: Gate, taken: Array | None) -> None:
        for _, qubit, group, pauli in self._faults([gate], len(state.shots)):
            if taken is None or taken[group]:
                rows = slice(*np.searchsorted(state.groups, np.array([group, group + 1], np.int32)))
                word, bit = state.keys[qubit // 64, rows], np.uint64(1 << qubit % 64)
                if pauli & 2:
                    state.amplitudes[rows] *= np.where(word & bit, -1, 1)
                if pauli & 1:
                    word ^= bit


def _taken(state: State, gate: Gate) -> Array:
    """For each group, whether its results lead into the gate's branch."""
    return np.asarray(np.all([state.results[:, r] == value for r, value in gate.conditions], 0))


def _apply(state: State, gate: Gate, rows: Array | None) -> None:
    """One unitary gate, on `rows` or on all."""

    def where(qubits: Sequence[int]) -> Array:
        masks = [state.bit(qubit) for qubit in qubits] + ([] if rows is None else [rows])
        return masks[0] if len(masks) == 1 else np.asarray(np.logical_and.reduce(masks))

    *controls, target = gate.qubits
    if gate.name == "h":
        state.hadamard(target)
    elif gate.name in ("rz", "cz"):
        # A phase that a whole group shares is global, so rz may leave |0> alone.
        state.turn(cmath.exp(1j * gate.angle) if gate.name == "rz" else -1, where(gate.qubits))
    elif gate.name == "swap":
        differ = where(controls) ^ where([target])
        state.flip(controls[0], differ)
        state.flip(target, differ)
    else:
        state.flip(target, where(controls) if controls or rows is not None else True)
