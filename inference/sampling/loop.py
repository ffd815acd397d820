"""The one sampling loop behind rejection sampling, likelihood weighting and importance sampling."""

import math

import numpy as np

from inference.arrays import Floats, Indices, read_only
from inference.errors import TooCostlyError
from inference.exact.factors import Factor, state_indices
from inference.sampling.choosing import choose_states
from inference.sampling.packed import PackedColumns
from inference.sampling.sampler import Sampler
from inference.sampling.summing_out import check_summing_work
from inference.sampling.tables import Columns, Conditional, row_indices, state_type
from inference.streams import checked_seed, checked_whole_number, stream
from networks import Network

MAX_SAMPLES = 20_000_000
MAX_SAMPLED_VALUES = 1_000_000_000  # samples × variables, a byte each once unpacked
_MOST_JOINED_ROWS = 4_096
_BLOCK = 32_768  # samples at a time, so that the working arrays stay in the processor's cache


def checked_sample_count(network: Network, n: int) -> int:
    n = checked_whole_number(n, "The number of samples", 1, MAX_SAMPLES)
    variables = len(network.variables)
    if n * variables > MAX_SAMPLED_VALUES:
        raise TooCostlyError(
            f"With {variables:,} variables, the limit is {MAX_SAMPLED_VALUES // variables:,} "
            f"samples, not {n:,}."
        )
    return n


def draw_samples(sampler: Sampler, n: int, seed: int) -> tuple[Columns, Floats, Floats]:
    """Each sampled variable's states, log P(e|s) and log P(s)/q(s), all shaped (n,)."""
    network = sampler.network
    n, seed = checked_sample_count(network, n), checked_seed(seed)
    check_summing_work(sum(conditional.work(n) for conditional in sampler.own.values()))
    streams = {variable: stream(seed, variable) for variable in sampler.sampled}
    columns = empty_columns(network, sampler.sampled, min(n, _BLOCK))
    packed = None
    if n > _BLOCK:
        packed = PackedColumns({name: len(network.states(name)) for name in sampler.sampled}, n)
    log_likelihood = np.zeros(n)
    log_ratio = np.zeros(n) if sampler.proposed else np.broadcast_to(0.0, n)
    buffer = np.empty(min(n, _BLOCK))
    observed = state_indices(network, sampler.evidence)
    joined = _joined_evidence(sampler) if n > _BLOCK else None

    for start in range(0, n, _BLOCK):
        part = slice(start, min(start + _BLOCK, n))
        block = {variable: column[: part.stop - start] for variable, column in columns.items()}
        drawn = buffer[: part.stop - start]
        for variable in sampler.sampled:
            streams[variable].random(out=drawn)
            choose_states(sampler.source(variable), block, drawn, block[variable])
            if packed is not None:
                packed.store(variable, start, block[variable])
            if variable in sampler.proposed:
                log_ratio[part] += log_entries(sampler.own[variable], block, block[variable])
                log_ratio[part] -= log_entries(sampler.proposed[variable], block, block[variable])
        if sampler.rejects:
            for variable, state in observed.items():
                log_likelihood[part][block[variable] != state] = -np.inf
        else:
            _weigh(sampler, joined, block, log_likelihood[part])

    frozen = {variable: read_only(column) for variable, column in columns.items()}
    return packed or frozen, read_only(log_likelihood), read_only(log_ratio)


def _joined_evidence(sampler: Sampler) -> Factor | None:
    """log P(e|s) as one table, if it is small: one lookup then serves every observation."""
    network = sampler.network
    given = tuple(dict.fromkeys(name for seen in sampler.fixed for name in sampler.own[seen].given))
    shape = network.shape(given)
    if math.prod(shape) > _MOST_JOINED_ROWS:
        return None
    every = np.indices(shape, dtype=state_type(max(shape, default=1)))
    log = np.zeros(math.prod(shape))
    _weigh(sampler, None, dict(zip(given, every.reshape(len(given), log.size), strict=True)), log)
    return Factor(given, log.reshape(shape))


def _weigh(sampler: Sampler, joined: Factor | None, columns: Columns, out: Floats) -> None:
    if joined is None:
        for variable, state in sampler.fixed.items():
            out += log_entries(sampler.own[variable], columns, state)
    elif joined.axes:
        index = row_indices(columns, list(map(str, joined.axes)), joined.log.shape)
        joined.log.take(index.astype(np.intp), mode="wrap", out=out)
    else:
        out[:] = joined.log


def empty_columns(network: Network, variables: tuple[str, ...], n: int) -> dict[str, Indices]:
    kind = state_type(max(network.shape(variables), default=1))
    return dict(zip(variables, np.empty((len(variables), n), dtype=kind), strict=True))


def log_entries(conditional: Conditional, columns: Columns, states: Indices | int) -> Floats:
    """The log-probability that each sample's row gives to its state."""
    rows, index = conditional.lookup(columns)
    if isinstance(states, int):
        return rows.log[:, states].take(index.astype(np.intp), mode="wrap")
    return np.asarray(rows.log.take(index.astype(np.intp) * rows.log.shape[1] + states))
