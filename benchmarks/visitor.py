"""A visitor without a browser, who speaks Streamlit's own WebSocket protocol."""

import asyncio
import random
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from urllib.parse import urlsplit

from streamlit.proto.Alert_pb2 import Alert
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.Element_pb2 import Element
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.Slider_pb2 import Slider
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.asyncio.client import ClientConnection, connect
from websockets.typing import Subprotocol

PATIENCE_SECONDS = 60
_CUT_SHORT = ForwardMsg.FINISHED_EARLY_FOR_RERUN
SLIDER = "q(Fire = true)"


class PageError(Exception):
    """The page showed an error, or not the answer that was asked for."""


def lab_link(seed: int, n: int = 10_000) -> str:
    return (
        "/?network=fire-alarm&query=Alarm&e.Smoke=true&e.Report=true&method=importance"
        f"&q.Fire=0.5,0.5&n={n}&seed={seed}"
    )


class Visitor:
    def __init__(self, socket: ClientConnection, url: str, link: str, patience: float) -> None:
        self._socket, self._url, self._patience = socket, url, patience
        parts = urlsplit(link)
        self._page, self._query = parts.path.strip("/"), parts.query
        self._elements: dict[tuple[int, ...], Element] = {}  # by their place on the page
        self._fragments: dict[str, str] = {}  # a widget's id → the fragment that drew it
        self._cached: dict[str, ForwardMsg] = {}

    async def move_proposal(self, dice: random.Random) -> float:
        """Move the Lab's proposal slider, and wait for the numbers that belong to its new value."""
        values = [value for value in self._other_values(SLIDER) if 0.01 <= float(value) <= 0.99]
        return await self._move_in_lab(SLIDER, "q.Fire", dice.choice(values))

    async def move_evidence(self, dice: random.Random) -> float:
        variable = dice.choice(("Tampering", "Leaving"))
        state = dice.choice([v for v in self._other_values(variable) if v != "unobserved"])
        return await self._move_in_lab(variable, f"e.{variable}", state)

    async def click(self, label: str) -> float:
        button = next(e.button for e in self._elements.values() if e.button.label.startswith(label))
        return await self.rerun(WidgetState(id=button.id, trigger_value=True))

    async def rerun(self, *changes: WidgetState) -> float:
        """The seconds from asking for the page until its last part has arrived."""
        request = BackMsg()
        state = request.rerun_script
        state.query_string, state.page_name = self._query, self._page
        state.context_info.url = f"{self._url}/{self._page}"
        state.widget_states.widgets.extend(changes)
        if changes:  # as in a browser, a widget in a fragment reruns that fragment
            state.fragment_id = self._fragments.get(changes[0].id, "")
        if not state.fragment_id:
            self._elements, self._fragments = {}, {}
        state.cached_message_hashes.extend(self._cached)
        start = time.perf_counter()
        await self._socket.send(request.SerializeToString())
        async with asyncio.timeout(self._patience):
            await self._read_page()
        return time.perf_counter() - start

    async def _read_page(self) -> None:
        known, self._cached = self._cached, {}
        while True:
            message = ForwardMsg.FromString(await self._socket.recv(decode=False))
            place = tuple(message.metadata.delta_path)
            message = known[message.ref_hash] if message.ref_hash else message
            if message.metadata.cacheable:
                self._cached[message.hash] = message
            if message.HasField("page_info_changed"):
                self._query = message.page_info_changed.query_string
            elif message.HasField("delta"):
                element = self._elements[place] = message.delta.new_element
                if widget := element.slider.id or element.button.id:
                    self._fragments[widget] = message.delta.fragment_id
            elif message.HasField("script_finished") and message.script_finished != _CUT_SHORT:
                break
        for element in self._elements.values():
            if element.HasField("exception") or element.alert.format == Alert.ERROR:
                raise PageError(element.exception.message or element.alert.body)

    def _slider(self, label: str) -> Slider:
        sliders = (element.slider for element in self._elements.values())
        return next(slider for slider in sliders if slider.label.replace("\\", "") == label)

    def _other_values(self, label: str) -> list[str]:
        slider = self._slider(label)
        return [value for place, value in enumerate(slider.options) if place != slider.default[0]]

    async def _move_in_lab(self, label: str, parameter: str, value: str) -> float:
        self._elements = {p: e for p, e in self._elements.items() if not e.vega_lite_chart.spec}
        change = WidgetState(id=self._slider(label).id)
        change.string_array_value.data.append(value)
        seconds = await self.rerun(change)
        if f"{parameter}={value}" not in self._query:
            raise PageError(f"{label} moved to {value}, but the link is {self._query}")
        if sum(bool(element.vega_lite_chart.spec) for element in self._elements.values()) != 3:
            raise PageError("A chart is missing.")
        return seconds


@asynccontextmanager
async def visiting(
    url: str, link: str, patience: float = PATIENCE_SECONDS
) -> AsyncIterator[Visitor]:
    """`url` is always that of a server which the benchmark itself started, on loopback."""
    async with connect(
        url.replace("http", "ws", 1) + "/_stcore/stream",
        subprotocols=[Subprotocol("streamlit")],
        max_size=None,
        open_timeout=PATIENCE_SECONDS,
        ping_interval=None,
        proxy=None,
    ) as socket:
        yield Visitor(socket, url, link, patience)
