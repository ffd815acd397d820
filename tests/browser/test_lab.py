import csv
import io
import json

import pytest
from playwright.sync_api import expect

from sampling_lab.scenario.examples import EXAMPLES
from tests.support.browser import PHONE, PROJECTOR

ALARM = "/?network=fire-alarm&query=Alarm&e.Smoke=true&e.Report=true"
PROPOSED = ALARM + "&method=importance&q.Fire=0.5,0.5&n=1000&seed=1"


def samples(app):
    return app.table("The samples")


def curve(app):
    line = app.page.get_by_test_id("stVegaLiteChart").first.locator(".mark-line path").last
    return line.get_attribute("d")


@pytest.mark.parametrize("path", ["/", "/lab"])
def test_first_visit_shows_example_6_26_without_scrolling(visitor, fresh_server, path):
    app = visitor(fresh_server).open(path)
    assert app.figure("Exact") == "0.9824"
    assert samples(app)[0] == [
        *["#", "Tampering", "Fire", "Alarm", "Leaving"],
        *["P(e|s)", "P(s)/q(s)", "weight"],
    ]
    slider = app.widget("stSlider", "q(Fire = true)")
    chart, table = app.page.get_by_test_id("stVegaLiteChart"), app.page.locator(".sl-table")
    for part in (app.page.locator(".sl-figures"), table.first, chart.first, slider):
        box = part.bounding_box()
        assert box["y"] + box["height"] <= PROJECTOR["height"]
    assert curve(app).count("L") > 100
    expect(app.page.get_by_role("link", name="Lessons")).to_be_visible()


def test_a_proposal_slider_changes_the_table_the_plot_and_the_link(app):
    app.open(PROPOSED)
    before = curve(app)
    app.slide("q(Fire = true)", -2)
    assert app.params["q.Fire"] == ["0.48,0.52"]
    assert {row[6] for row in samples(app)[1:]} == {"0.02083", "1.904"}
    assert curve(app) != before
    app.type("q(Fire = true), exactly", "0.0001")
    assert app.params["q.Fire"] == ["0.0001,0.9999"]
    app.click("Reset")
    assert app.params["q.Fire"] == ["0.5,0.5"]


def test_an_evidence_slider_changes_the_question(app):
    app.open("/?network=fire-alarm&query=Fire&e.Smoke=true&e.Report=true")
    app.slide("Report", -1)
    assert "e.Report" not in app.params
    assert app.figure("Exact") == "0.4762"


def test_a_three_state_proposal_keeps_summing_to_one(app):
    app.open("/?network=student&query=Difficulty&e.Letter=weak&q.Grade=0.5,0.3,0.2")
    app.type("q(Grade = A), exactly", "0.9")
    assert app.params["q.Grade"] == ["0.9,0.06,0.04"]
    expect(app.widget("stNumberInput", "q(Grade = C), exactly").locator("input")).to_have_value(
        "0.04"
    )


def test_a_proposal_can_have_a_row_for_each_parent_state(app):
    app.open(PROPOSED).choose("Proposal for", "Leaving", "stMultiSelect")
    app.type("q(Leaving = true | Alarm = false), exactly", "0.25")
    assert app.params["q.Leaving"] == ["0.88,0.12;0.25,0.75"]
    app.page.get_by_text("q(Leaving) depends on Alarm").click()
    assert app.settle().params["q.Leaving"] == ["0.565,0.435"]


def test_the_evidence_can_be_made_rarer(app):
    app.open("/?network=rare-evidence&query=A&e.E=true")
    app.page.get_by_text("The network's own probabilities").click()
    app.settle().type("P(E = true | A = true), exactly", "0.0001")
    assert app.params["p.E"] == ["0.0001,0.9999;0.63,0.37"]
    assert app.figure("Exact") == "0.007718"  # 0.000098 / (0.000098 + 0.0126)


def test_reloading_or_another_browser_gives_the_same_rows(app, visitor):
    app.open(PROPOSED).type("Seed", 77).slide("q(Fire = true)", 1).click("Next")
    rows, estimate = samples(app), app.figure("Estimate")
    assert rows[1][0] == "11"
    for again in (visitor().open(app.page.url), app.reload()):
        assert (samples(again), again.figure("Estimate")) == (rows, estimate)


def test_drawing_adds_rows_and_changes_none(app):
    first_ten = samples(app.open(PROPOSED))
    assert samples(app.click("Start over")) == first_ten[:2]
    assert samples(app.click("Draw 1")) == first_ten[:3]
    assert samples(app.click("Draw 100"))[-1][0] == "102"
    assert app.params["n"] == ["102"]


def test_play_draws_until_paused(app):
    app.open(PROPOSED).click("Start over")
    app.page.get_by_role("button", name="Play").click()
    expect(app.page.locator(".sl-table").first.locator("tbody tr")).to_have_count(10)
    app.page.get_by_role("button", name="Pause").click()
    expect(app.page.get_by_role("button", name="Play")).to_be_visible()
    paused_at = app.settle().params["n"]
    app.page.wait_for_timeout(1500)
    assert app.params["n"] == paused_at == [samples(app)[-1][0]]


def test_play_stops_by_itself(app):
    app.open(ALARM + "&n=90000")
    app.page.get_by_role("button", name="Play").click()
    app.page.wait_for_url("**n=100000*")
    expect(app.page.get_by_role("button", name="Play")).to_be_visible()


def test_switching_network_and_back(app):
    app.open(PROPOSED).choose("Network", "Student")
    assert app.figure("Exact") == "0.7143"
    assert app.params["e.Grade"] == ["B"]
    assert "q.Fire" not in app.params
    assert app.choose("Network", "Burglary").figure("Exact") == "0.2842"
    assert app.choose("Network", "Fire alarm").figure("Exact") == "0.9824"


def test_every_example_opens(app):
    exact = ["0.9824", "0.9824", "0.1892", "0.4762", "0.01603", "0.7143"]
    app.open("/?network=sprinkler")
    for example, value in zip(EXAMPLES.values(), exact, strict=True):
        assert app.choose("Example", example.label).figure("Exact") == value


def test_an_event_over_two_variables(app):
    app.open("/?network=fire-alarm&query=Fire").click("and")
    app.choose("And also", "Smoke", "stMultiSelect")
    assert app.params["query"] == ["Fire", "Smoke"]
    assert app.figure("Exact") == "0.009"


def test_the_books_rows_can_be_weighed_by_hand(app):
    app.open(PROPOSED).click("Weigh a sample by hand", "radio")
    assert [row[5:8] for row in app.table("The book's rows")[1:]] == [
        ["0.675", "0.02", "0.0135"],
        ["0.009", "0.02", "0.00018"],
        ["0.0075", "1.98", "0.01485"],
        ["0.009", "0.02", "0.00018"],
    ]
    assert "1 in 200,000" in app.text
    app.click("Start from row 2").choose("Leaving is", "true")
    assert "The weight is their product, 0.0135." in app.text
    assert "The weight is their product, 0.0135." in app.reload().text


def test_the_other_tabs(app):
    app.open(PROPOSED).click("Mutilated network", "radio")
    rows = app.table("Each weight as a ratio")[1:]
    assert [row[3] for row in rows] == [row[4] for row in rows] != []
    app.click("Normalised or not", "radio").type("f(true)", 10)
    assert app.table("The two estimators")[2][3] == "9.859"


def test_the_exact_posterior_as_proposal_makes_the_weights_equal(app):
    app.open(PROPOSED).click("Exact posterior")
    assert {row[-1] for row in samples(app)[1:]} == {"0.006051"}
    assert app.figure("Effective sample size") == "1,000"
    app.page.get_by_text("Share", exact=True).click()
    app.settle().click("Learn one")
    expect(app.page.get_by_test_id("stCode")).to_contain_text(f"q.Fire={app.params['q.Fire'][0]}")
    assert "Learnt from 8 rounds" in app.text
    assert 500 < int(app.figure("Effective sample size")) < 1000


def test_summing_out_adds_a_column(app):
    app.open(PROPOSED).choose("Sum out exactly", "Alarm", "stMultiSelect")
    assert samples(app)[0][1:4] == ["Tampering", "Fire", "Leaving"]
    assert samples(app)[0][-1] == "P(Q|s,e)"
    assert "0.06161/√n" in app.text


def test_rejection_finds_the_next_kept_sample(app):
    app.open(ALARM + "&method=rejection")
    assert samples(app)[1][-1] == "rejected at Smoke"
    assert samples(app.click("Next kept"))[1][-1] == "kept ✓"


@pytest.mark.parametrize(
    ("link", "message"),
    [
        (
            "/?network=sprinkler&query=Cloudy&e.Sprinkler=false&e.Rain=false&e.WetGrass=true",
            "The evidence is impossible",
        ),
        (ALARM + "&method=rejection&n=3", "No sample has been accepted yet"),
        (ALARM + "&e.Alarm=true", "Alarm is observed to be true"),
        (ALARM + "&e.Smok=true", "Did you mean 'Smoke'?"),
        (ALARM + "&q.Fire=0.5,nan", "'nan' is not a number"),
        (ALARM + "&q.Fire=0,1", "never draws Fire = true"),
        (ALARM + "&method=gibbs&n=1000000", "limited to 250,000 samples"),
        ("/?network=../pyproject.toml", "Ignored this link"),
    ],
)
def test_bad_input_names_its_cause(app, link, message):
    assert message in app.open(link).text


def test_the_csv_holds_the_tables_rows(app):
    app.open(PROPOSED)
    with app.page.expect_download() as download:
        app.click("CSV")
    rows = list(csv.DictReader(io.StringIO(download.value.path().read_text("utf-8-sig"))))
    assert len(rows) == 1000
    assert [row["weight"] for row in rows[:10]] == [row[-1] for row in samples(app)[1:]]


def test_a_scenario_file_gives_another_visitor_the_same_rows(app, visitor, tmp_path):
    app.open(PROPOSED + "&sum=Leaving").page.get_by_text("Share", exact=True).click()
    with app.settle().page.expect_download() as download:
        app.click("Save the scenario")
    download.value.save_as(tmp_path / "scenario.json")
    assert json.loads((tmp_path / "scenario.json").read_text())["format"] == 1
    other = visitor().open("/?network=student")
    other.page.get_by_text("Share", exact=True).click()
    other.page.locator("input[type=file]").set_input_files(tmp_path / "scenario.json")
    other.page.wait_for_url("**sum=Leaving*")
    assert samples(other.settle()) == samples(app)


def test_a_phone_needs_no_sideways_scrolling(visitor):
    app = visitor(viewport=PHONE, dark=True).open(PROPOSED)
    main = app.page.get_by_test_id("stMain")
    assert main.evaluate("main => main.scrollWidth") <= PHONE["width"]
    assert app.page.locator(".sl-table").first.evaluate("t => t.scrollWidth <= t.clientWidth")
    app.page.get_by_test_id("stExpandSidebarButton").click()
    assert app.slide("q(Fire = true)", 1).params["q.Fire"] == ["0.51,0.49"]


def test_a_slider_leads_out_of_an_error(app):
    app.open("/?network=sprinkler&query=Cloudy&e.Sprinkler=false&e.WetGrass=true&q.Rain=0,1")
    assert "every weight is zero" in app.text
    assert app.slide("q(Rain = true)", 1).figure("Exact") == "0.878"
    assert app.slide("q(Rain = true)", -1).page.locator(".sl-figures").count() == 0
