"""The diagram, with the network's tables and the proposal's beside it."""

import itertools
from collections.abc import Iterable, Sequence

import streamlit as st

from networks import Network
from sampling_lab.diagram.layout import shortened
from sampling_lab.diagram.svg import network_svg, scenario_marks
from sampling_lab.scenario.model import Scenario
from sampling_lab.text import notation
from sampling_lab.text.numbers import number
from sampling_lab.ui import html
from sampling_lab.ui.html import Cell

_MOST_ROWS = 12
_MOST_STATES = 10
_MOST_DRAWN_WHOLE = 16
_KEY = (
    "Double outline: the query. Square and shaded: observed. Dashed: drawn from a proposal q. "
    "Dotted: summed out."
)


def network_tab(scenario: Scenario) -> None:
    network = scenario.network
    only = drawn_variables(scenario)
    part = " Only the variables shown, and their parents, are drawn." if only else ""
    picture = network_svg(network, scenario_marks(scenario), only=only)
    picture += html.paragraph_markup(_KEY + part, quiet=True)
    tables = html.paragraph_markup(network.description) if network.description else ""
    tables += f'<div class="sl-flow">{"".join(_tables(scenario))}</div>'
    # Two elements: the picture is slow for a browser to read, and a slider changes only the tables.
    with st.container(key="sl-pair-network"):
        html.svg(f"<div>{picture}</div>")
        st.html(tables)


def drawn_variables(scenario: Scenario) -> frozenset[str] | None:
    """The part of a large network that is drawn; None for all of a small one."""
    network = scenario.base
    if len(network.variables) <= _MOST_DRAWN_WHOLE:
        return None
    parents = [parent for name in scenario.shown for parent in network.parents(name)]
    return frozenset([*scenario.shown, *scenario.query, *parents])


def distribution_table(
    network: Network,
    symbol: str,
    variable: str,
    given: Sequence[str],
    rows: Sequence[Sequence[float]],
    note: str = "",
) -> str:
    states = network.states(variable)
    title = f"{symbol}({variable}{' | ' * bool(given)}{notation.listed(given, 3, ', ')})"
    conditions = itertools.product(*map(network.states, given))
    body: list[list[Cell | str]] = [
        [*map(shortened, condition), *(Cell(number(p), "num") for p in row[:_MOST_STATES])]
        for condition, row in zip(conditions, rows[:_MOST_ROWS], strict=False)
    ]
    headings: list[Cell | str] = [
        *map(shortened, given),
        *(Cell(shortened(s), "num") for s in states[:_MOST_STATES]),
    ]
    if len(rows) > _MOST_ROWS:
        note += f", first {_MOST_ROWS} of {len(rows):,} rows"
    if len(states) > _MOST_STATES:
        note += f", first {_MOST_STATES} of {len(states):,} states"
    return html.table_markup(title, headings, body, caption=title + note, compact=True)


def _tables(scenario: Scenario) -> Iterable[str]:
    network, proposal = scenario.network, scenario.active_proposal
    for variable in scenario.shown:
        rows, note = list(network.rows(variable)), ", changed" * (variable in scenario.tables)
        yield distribution_table(network, "P", variable, network.parents(variable), rows, note)
        if table := proposal.get(variable):
            yield distribution_table(network, "q", variable, table.given, table.rows)
