"""Finding a few of the Lab's own samples that make a good table."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from inference import ProposalTable, Run
from inference.arrays import Indices
from inference.sampling.methods import run_sampler
from inference.sampling.sampler import Sampler, build_sampler
from networks.lazy import cached_property
from sampling_lab.exercises.blanks import is_trivial
from sampling_lab.exercises.drafts import Draft, DullError
from sampling_lab.exercises.model import Exercise
from sampling_lab.exercises.rounding import significant
from sampling_lab.scenario.model import Scenario

_SEEDS_TRIED = 30
_LONG_RUN = 20_000
_STRETCHES_TRIED = 25  # the heaviest, and as many of the most varied
_BROWSED_RUN = 1_000
_NEARBY = 100  # rows, in which to look for more once every different one is taken
_LEAST_PLEASANT_WEIGHT = 1e-5
_VARIED = 3  # different rows
ALL_ALIKE = "the samples come out all alike"


@dataclass(frozen=True)
class Batch:
    """Some samples of a run. They keep the numbers that they have in the Lab."""

    draft: Draft
    run: Run
    indices: Sequence[int]
    proposal: Mapping[str, ProposalTable]
    method: str

    @property
    def numbers(self) -> list[str]:
        return [str(index + 1) for index in self.indices]

    @cached_property
    def evidence(self) -> dict[str, str]:
        return self.run.evidence

    @cached_property
    def sampled(self) -> tuple[str, ...]:
        drawn_too = self.method == "rejection"
        return tuple(v for v in self.run.network.variables if drawn_too or v not in self.evidence)

    @cached_property
    def samples(self) -> list[dict[str, str]]:
        return [self.run.sample(index) for index in self.indices]

    @cached_property
    def printed_weights(self) -> list[float]:
        logs = self.run.weighting.log[list(self.indices)]
        return [significant(math.exp(log), 3) for log in logs]

    def holds(self, event: Mapping[str, str]) -> list[bool]:
        return [event.items() <= sample.items() for sample in self.samples]

    def check_weights_differ(self) -> None:
        weights = self.printed_weights
        if len(set(weights)) < 2:
            raise DullError(
                "every sample gets the same weight. Observe a variable that depends on an "
                "unobserved one"
            )
        if 2 * weights.count(0) > len(weights):
            raise DullError("most samples get a weight of zero")

    def check_pleasant(self) -> None:
        tiny = any(0 < weight < _LEAST_PLEASANT_WEIGHT for weight in self.printed_weights)
        if tiny and self.draft.fussy:
            raise DullError("the weights are too tiny to work with")

    def scenario(self, query: Mapping[str, str] | None = None) -> Scenario:
        query = query or self.draft.queries(self.evidence)[0]
        n = self.indices[-1] + 1
        return self.draft.scenario(
            self.evidence, self.method, self.proposal, query, n, self.run.seed
        )


def first_good(
    draft: Draft,
    evidence: Mapping[str, str],
    proposal: Mapping[str, ProposalTable],
    build: Callable[[Batch], Exercise],
    method: str | None = None,
) -> Exercise:
    """The exercise from the first batch of consecutive samples that `build` does not find dull."""
    sampler = build_sampler(draft.network, evidence, proposal, reject=method == "rejection")
    reasons: Counter[str] = Counter()
    for run, start in _candidates(draft, sampler):
        indices = range(start, start + draft.rows)
        try:
            batch = Batch(draft, run, indices, proposal, method or method_for(proposal))
            batch.check_pleasant()
            return replace(build(batch), first_row=start + 1)
        except DullError as error:
            reasons[str(error)] += 1
    raise DullError(reasons.most_common(1)[0][0] if reasons else ALL_ALIKE)


def assorted(
    draft: Draft, evidence: Mapping[str, str], proposal: Mapping[str, ProposalTable]
) -> Batch:
    """Samples picked from a run as a textbook would: different weights, then different rows."""
    sampler = build_sampler(draft.network, evidence, proposal)
    run = run_sampler(sampler, _BROWSED_RUN, draft.dice.pick(draft.seeds))
    firsts = sorted(np.unique(_row_codes(run, sampler), return_index=True)[1].tolist())
    if len(firsts) < 2:
        raise DullError(ALL_ALIKE)
    weights: list[float] = run.weights.tolist()
    by_weight = {significant(weights[index], 3): index for index in reversed(firsts)}
    nearby = draft.dice.shuffled(range(min(2 * max(firsts[-1], draft.rows), _NEARBY)))
    # One weight of 0 and one of 1 are instructive. More would leave little to work out.
    others = sorted([*firsts, *nearby], key=lambda index: is_trivial(weights[index]))
    ranked = [*sorted(by_weight.values()), *others]
    indices = sorted(list(dict.fromkeys(ranked))[: draft.rows])
    return Batch(draft, run, indices, proposal, method_for(proposal))


def method_for(proposal: Mapping[str, ProposalTable]) -> str:
    return "importance" if proposal else "likelihood-weighting"


def _candidates(draft: Draft, sampler: Sampler) -> Iterator[tuple[Run, int]]:
    """The first rows of some runs, the varied ones first; then stretches of one long run."""
    wanted = min(_VARIED, math.prod(draft.network.shape(sampler.sampled)))
    plainer = []
    for _ in range(_SEEDS_TRIED // 3 if draft.fussy else _SEEDS_TRIED):
        run = run_sampler(sampler, draft.rows, draft.dice.pick(draft.seeds))
        different = len(set(_row_codes(run, sampler).tolist()))
        if different >= max(wanted, 2):
            yield run, 0
        elif different > 1:
            plainer.append((run, 0))
    yield from plainer
    if draft.fussy:
        return
    # Some samples are too rare to wait for at the top of a run: a burglary is one in a thousand.
    run = run_sampler(sampler, _LONG_RUN - _LONG_RUN % draft.rows, draft.dice.pick(draft.seeds))
    codes = np.sort(_row_codes(run, sampler).reshape(-1, draft.rows))
    changes = (np.diff(codes) != 0).sum(axis=1)
    heaviest = run.weights.reshape(codes.shape).max(axis=1).astype(np.float32)
    orders = np.lexsort((-changes, -heaviest)), np.argsort(-changes, kind="stable")
    best = np.column_stack([order[changes[order] > 0][:_STRETCHES_TRIED] for order in orders])
    for stretch in dict.fromkeys(best.ravel().tolist()):
        yield run, stretch * draft.rows


def _row_codes(run: Run, sampler: Sampler) -> Indices:
    """One number for each sample, equal where the samples are."""
    columns = [run.state_indices(variable) for variable in sampler.sampled]
    return np.asarray(np.ravel_multi_index(columns, run.network.shape(sampler.sampled)))
