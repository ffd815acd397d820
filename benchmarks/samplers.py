"""Likelihood weighting plus one posterior, against pgmpy, pyAgrum and the bare uniforms."""

import argparse
import logging
import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np

import inference
import networks
from benchmarks.measuring import median_seconds, print_headings, print_row
from benchmarks.subjects import leaf_evidence, standard_networks
from networks import Network

_OURS = 1_000_000
_THEIRS = 10_000  # their cost per sample has levelled off by here, and a million takes minutes
_BLOCK = 32_768


def run(arguments: argparse.Namespace) -> None:
    print_headings(
        "Network", "Ours, samples/s", "pgmpy", "pyAgrum", "× the faster", "× the uniforms' time"
    )
    for name, network in standard_networks(arguments.networks):
        _compare(name, network)


def _compare(name: str, network: Network) -> None:
    evidence, query = leaf_evidence(network), network.variables[0]

    def ours() -> None:
        inference.likelihood_weighting(network, evidence, n=_OURS).posterior(query)

    def uniforms() -> None:
        # The fastest way there is: into one buffer that stays in the processor's cache.
        generator, buffer = np.random.default_rng(0), np.empty(_BLOCK)
        for _ in range(len(network.variables) - len(evidence)):
            for start in range(0, _OURS, _BLOCK):
                generator.random(out=buffer[: _OURS - start])

    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "network.bif"
        networks.save(network, file)
        others = {
            "pgmpy": _pgmpy(file, evidence, query),
            "pyAgrum": _pyagrum(file, evidence, query),
        }
    seconds = median_seconds({"ours": ours, **others}, rounds=5)
    beside = median_seconds({"ours": ours, "uniforms": uniforms}, rounds=15)
    rate, rates = _OURS / seconds["ours"], [_THEIRS / seconds[other] for other in others]
    print_row(
        [
            f"{name} ({len(network.variables)})",
            *(f"{float(f'{value:.3g}'):,.0f}" for value in (rate, *rates)),
            f"{rate / max(rates):.0f}",
            f"{beside['ours'] / beside['uniforms']:.2f}",
        ]
    )


def _pgmpy(file: Path, evidence: dict[str, str], query: str) -> Callable[[], object]:
    warnings.filterwarnings("ignore", module="pgmpy")
    from pgmpy.readwrite import BIFReader
    from pgmpy.sampling import BayesianModelSampling

    logging.getLogger("pgmpy").setLevel(logging.ERROR)
    sampler = BayesianModelSampling(BIFReader(str(file)).get_model())

    def job() -> object:
        samples = sampler.likelihood_weighted_sample(
            list(evidence.items()), size=_THEIRS, show_progress=False, n_jobs=1
        )
        return samples.groupby(query)["_weight"].sum() / samples["_weight"].sum()

    return job


def _pyagrum(file: Path, evidence: dict[str, str], query: str) -> Callable[[], object]:
    import pyagrum

    model = pyagrum.loadBN(str(file))

    def job() -> object:
        engine = pyagrum.WeightedSampling(model)
        engine.setEvidence(evidence)
        # Left alone, it stops once its estimate settles; it must draw all its samples here.
        engine.setEpsilon(0)
        engine.setMinEpsilonRate(0)
        engine.setMaxTime(3_600)
        engine.setMaxIter(_THEIRS)
        engine.makeInference()
        if engine.nbrIterations() < _THEIRS:
            raise RuntimeError(f"pyAgrum stopped early: {engine.messageApproximationScheme()}")
        return engine.posterior(query)

    return job
