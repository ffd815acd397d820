import io
import json
import re
import zipfile
from dataclasses import replace

from playwright.sync_api import expect

from sampling_lab.worksheets import recipe_file
from sampling_lab.worksheets.export import export
from tests.support.browser import PHONE
from tests.support.worksheets import ODD, SHORT

SMALL = "/worksheets?network=student&exercise=estimate,ess&variants=2&sheet-seed=7"


def pages(app):
    """The preview's pictures. Their addresses are digests of their content."""
    return app.page.locator(".st-key-sl-pages img").evaluate_all("all => all.map(i => i.src)")


def download(app, name):
    with app.page.expect_download() as started:
        app.page.get_by_role("button", name=name).click()
    return started.value.path().read_bytes()


def load(app, data):
    upload = {"name": "recipe.json", "mimeType": "application/json", "buffer": data}
    app.page.locator("input[type=file]").set_input_files(upload)


def test_a_first_visit_shows_a_sheet_and_gives_thirty_with_their_key(visitor, fresh_server):
    app = visitor(fresh_server).open("/worksheets")
    picture = app.page.get_by_role("img", name="Sheet for variant 1, page 1")
    expect(picture).to_be_in_viewport()
    app.page.get_by_role("button", name="Make 30 sheets").click()
    expect(app.page.get_by_role("progressbar")).to_be_visible()
    assert download(app, "worksheet.pdf").startswith(b"%PDF")
    with zipfile.ZipFile(io.BytesIO(download(app, "Download all 3 files"))) as archive:
        assert archive.namelist() == ["worksheet.pdf", "worksheet-key.pdf", "worksheet-recipe.json"]
        recipe, _ = recipe_file.loads(archive.read("worksheet-recipe.json"))
    assert (recipe.variants, [str(recipe.seed)]) == (30, app.params["sheet-seed"])


def test_the_exercises_can_be_changed_and_the_address_keeps_them(app, visitor):
    before = pages(app.open(SMALL))
    app.click("Add an exercise").click("Move exercise 3 up").click("Remove exercise 1")
    app.choose("Exercise 2", "Resampling")
    app.type("Rows of exercise 1", 9).type("Points of exercise 1", 12)
    app.page.get_by_text("Key and paper").click()
    app.choose("Paper", "Letter")
    assert app.params["exercise"] == ["likelihood-weights:9:12", "resample:6:5"]
    assert app.params["paper"] == ["letter"]
    assert pages(visitor().open(app.page.url)) == pages(app) != before


def test_the_keys_link_opens_the_lab_on_the_keys_exact_answer(app):
    app.open(SMALL + "&format=markdown").click("Make 2 sheets")
    key = download(app, "worksheet-key.md").decode()
    exact, url = re.search(r"\| e\) = (\S+)\. \[Open.*?\]\(<(.+?)>\)", key).groups()
    assert url.startswith(app.url)
    assert app.open(url).figure("Exact") == exact


def test_files_are_withdrawn_when_they_no_longer_match_the_preview(app):
    app.open(SMALL + "&format=csv").click("Make 2 sheets")
    assert "worksheet-answers.csv" in app.click("Key", "radio").text
    assert "worksheet-answers.csv" not in app.type("Seed", 8).text


def test_a_recipe_brings_its_own_network_and_saves_again_unchanged(app):
    recipe = replace(ODD, formats=("csv",))
    app.open(SMALL).page.get_by_text("Save or load a recipe").click()
    load(app, recipe_file.dumps(recipe).encode())
    expect(app.page.get_by_text("Loaded the recipe")).to_be_visible()
    assert recipe_file.loads(download(app.settle(), "Save the recipe"))[0] == recipe
    app.reload().click("Make 1 sheet")
    assert download(app, "worksheet-answers.csv") == export(recipe).files[0].data


def test_bad_input_is_explained_and_loses_nothing(app):
    app.open(SMALL + "&paper=a3")
    assert "Ignored 'paper=a3'" in app.text
    params, before = app.params, pages(app)
    app.page.get_by_text("Save or load a recipe").click()
    load(app, json.dumps(json.loads(recipe_file.dumps(SHORT)) | {"variants": 0}).encode())
    expect(app.page.get_by_text("number of variants must be between")).to_be_visible()
    app.settle().page.locator(".st-key-sl-make").get_by_text("PDF").click()
    assert "at least one format" in app.settle().text
    assert (app.params, pages(app)) == (params, before)


def test_the_labs_scenario_follows_and_impossible_evidence_is_explained(app):
    app.open("/?network=sprinkler&e.Sprinkler=false&e.Rain=false&e.WetGrass=true")
    assert pages(app.go_to("Worksheets"))
    app.click("From the Lab", "radio")
    assert "mpossible" in app.text
    assert pages(app) == []


def test_a_phone_needs_no_sideways_scrolling(visitor):
    app = visitor(viewport=PHONE, dark=True).open(SMALL)
    main = app.page.get_by_test_id("stMain")
    assert main.evaluate("main => main.scrollWidth - main.clientWidth") == 0
    expect(app.page.get_by_role("button", name="Make 2 sheets")).to_be_in_viewport()
