"""From letting go of the slider to the new page in Chromium, beside a bare Streamlit page."""

import argparse
import random
import statistics
import sys

from benchmarks.measuring import milliseconds, print_headings, print_row
from benchmarks.visitor import SLIDER, lab_link
from tests.support.browser import App, chromium
from tests.support.server import serving

_MOVES = 100
# Notes when the pointer is let go, and the first frame after the numbers and the charts change.
_STOPWATCH = """() => {
  const watch = (selector, name) => document.querySelectorAll(selector).forEach((part) =>
    new MutationObserver(() => requestAnimationFrame(() => setTimeout(() => {
      window.times[name] = performance.now() - window.released;
    }))).observe(part.closest('[data-testid="stElementContainer"]'),
      { subtree: true, childList: true, characterData: true, attributeFilter: ["d"] }));
  window.times = {};
  addEventListener("pointerup", () => { window.times = {}; window.released = performance.now(); },
    true);
  watch(".sl-figures", "numbers");
  watch('[data-testid="stVegaLiteChart"]', "charts");
}"""


def run(arguments: argparse.Namespace) -> None:
    with serving() as lab_url, serving(_bare_command) as bare_url, chromium() as browser:
        apps = [App(browser, lab_url).open(lab_link(1)), App(browser, bare_url).open()]
        for app in apps:
            app.page.evaluate(_STOPWATCH)
        dice = random.Random(0)
        places = [dice.uniform(0.1, 0.4) + 0.5 * (move % 2) for move in range(_MOVES)]
        moves = [[_move(app, place) for app in apps] for place in places]
    print_headings("Until", "The Lab", "The bare page", "Ratio")
    for part in ("numbers", "charts"):
        lab, bare = (statistics.median(m[side][part] for m in moves) / 1000 for side in (0, 1))
        print_row([f"new {part}", milliseconds(lab), milliseconds(bare), f"{lab / bare:.2f}"])


def _bare_command(port: int) -> list[str]:
    script = "benchmarks/bare_page.py"
    return [sys.executable, "-m", "streamlit", "run", script, f"--server.port={port}"]


def _move(app: App, place: float) -> dict[str, float]:
    slider = app.widget("stSlider", SLIDER)
    slider.scroll_into_view_if_needed()
    track, thumb = slider.bounding_box(), slider.get_by_role("slider").bounding_box()
    app.page.mouse.click(track["x"] + place * track["width"], thumb["y"] + thumb["height"] / 2)
    app.page.wait_for_function("window.times.numbers && window.times.charts", polling=300)
    times: dict[str, float] = app.settle().page.evaluate("window.times")
    return times
