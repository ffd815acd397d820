import pytest

from tests.support.browser import App, chromium, find_chromium
from tests.support.programs import missing
from tests.support.server import serving


@pytest.fixture(scope="session")
def browser():
    if not find_chromium():
        missing("Chromium")
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="session")
def server(browser):
    with serving() as url:
        yield url


@pytest.fixture
def fresh_server(browser):
    """A server that nobody has visited yet."""
    with serving() as url:
        yield url


@pytest.fixture
def visitor(browser, server):
    """Makes a new visitor: `visitor(viewport=PHONE, dark=True)`, or `visitor(fresh_server)`."""
    made = []

    def make(url=server, **settings):
        made.append(App(browser, url, **settings))
        return made[-1]

    yield make
    for one in made:
        one.context.close()
        assert one.outside_requests == []
        assert one.script_errors == []


@pytest.fixture
def app(visitor):
    return visitor()
