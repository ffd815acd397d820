"""The Densities page's main area, top to bottom."""

from contextlib import nullcontext

import streamlit as st

from sampling_lab.densities import convergence, shapes, state, tails
from sampling_lab.densities.catalogue import SLOTS, TABS
from sampling_lab.densities.estimators import estimators_tab
from sampling_lab.densities.findings import findings
from sampling_lab.densities.resampling import resampling_tab
from sampling_lab.densities.sample_table import table_tab
from sampling_lab.densities.scoreboard import scoreboard
from sampling_lab.densities.settings import Settings
from sampling_lab.densities.trial import HEAVY_ABOVE, trial, trials
from sampling_lab.text.numbers import count
from sampling_lab.ui import html, messages, widgets
from sampling_lab.workload import heavy

_TABS_OF_ONE_PROPOSAL = {
    "table": table_tab,
    "resampling": resampling_tab,
    "estimators": estimators_tab,
}


def results(settings: Settings) -> None:
    # Each part keeps its place whatever the others show, so the browser redraws no chart afresh.
    notices, overview, faults, details = (st.container() for _ in range(4))
    slow = settings.n > HEAVY_ABOVE
    with notices, messages.explaining():
        messages.show_posted()
        waiting = f"Drawing {count(settings.n, 'sample')} from each proposal…"
        with st.spinner(waiting) if slow else nullcontext(), heavy(slow):
            with overview:
                _overview(settings)
            with faults:
                show_findings(settings)
            with details:
                _tabs(settings)


def show_findings(settings: Settings) -> None:
    for each in trials(settings):
        for finding in findings(settings, each):
            messages.show(f"{each.name}, {each.choice}, {finding.text}", finding.level)


def _overview(settings: Settings) -> None:
    with st.container(key="sl-overview"):
        with st.container():
            html.heading("Samples are drawn from q, not p")
            shapes.densities_chart(settings)
            html.heading("So each gets the weight w = p / q")
            shapes.weights_chart(settings)
        with st.container():
            scoreboard(settings)
            html.heading(f"The {settings.estimator} estimate as the samples arrive")
            convergence.proposals_chart(settings)


def _tabs(settings: Settings) -> None:
    widgets.segments("Look closer at", "densities.tab", TABS, settings.tab, state.setter("tab"))
    with st.container():
        if settings.tab in _TABS_OF_ONE_PROPOSAL:
            _proposal_switch(settings)
            _TABS_OF_ONE_PROPOSAL[settings.tab](settings, trial(settings, settings.inspected))
        elif settings.tab == "weighting":
            _weighting_tab(settings)
        else:
            _tails_tab(settings)


def _proposal_switch(settings: Settings) -> None:
    st.radio(
        "Show the samples of",
        SLOTS,
        SLOTS.index(settings.inspected),
        format_func=lambda slot: f"Proposal {slot.upper()}",
        horizontal=True,
        label_visibility="collapsed",
        **widgets.bound("densities.of", settings.inspected, state.setter("inspected")),
    )


def _weighting_tab(settings: Settings) -> None:
    with st.container(key="sl-halves-weighting"):
        for each in trials(settings):
            with st.container():
                html.heading(each.label)
                shapes.weighting_chart(settings, each)


def _tails_tab(settings: Settings) -> None:
    with st.container(key="sl-halves-tails"):
        with st.container():
            tails.tails_table(settings)
        with st.container():
            tails.ranks_chart(settings)
    tails.tails_in_words(settings)
