"""The Lab's rerun after a slider moves, at 10,000 samples, with nobody else on the server."""

import argparse
import asyncio
import random
from collections.abc import Awaitable, Callable

import numpy as np
import psutil

from benchmarks.measuring import milliseconds, print_headings, print_row
from benchmarks.visitor import Visitor, lab_link, visiting
from tests.support.server import started

_MOVES = 100


Move = Callable[[Visitor, random.Random], Awaitable[float]]


def run(arguments: argparse.Namespace) -> None:
    moves: dict[str, Move] = {"Proposal": Visitor.move_proposal, "Evidence": Visitor.move_evidence}
    print_headings("Slider", "Median", "95th percentile", "Server CPU")
    with started() as (url, process):
        for name, move in moves.items():
            seconds, cpu = asyncio.run(_repeat(move, url, psutil.Process(process.pid)))
            print_row([name, *map(milliseconds, (*np.percentile(seconds, [50, 95]), cpu))])


async def _repeat(move: Move, url: str, server: psutil.Process) -> tuple[list[float], float]:
    seconds, cpu = [], 0.0
    for seed in range(_MOVES // 2):  # new seeds keep the runs out of the cache
        async with visiting(url, lab_link(seed)) as visitor:
            await visitor.rerun()
            before = sum(server.cpu_times()[:2])
            dice = random.Random(seed)
            seconds += [await move(visitor, dice) for _ in range(2)]
            cpu += sum(server.cpu_times()[:2]) - before
    return seconds, cpu / len(seconds)
