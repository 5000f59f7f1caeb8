"""The site, slides and handouts, the first two in real Chromium with outside requests blocked."""

import json
import re
import shutil
import subprocess
import sys
from importlib import metadata
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import pytest

from izvestia import _records, catalog
from izvestia._teach import assets, mirror
from izvestia._teach.handout import student_copy
from izvestia._teach.slides import deck
from izvestia.errors import InputError

ARTICLES = catalog.articles()
FIRST_OF_EACH_SUBJECT = list({article.subject: article for article in reversed(ARTICLES)}.values())
TYPESET = "!window.MathJax || (MathJax.startup?.promise && MathJax.startup.promise.then(() => true))"


def izvestia(*arguments, status=0):
    done = subprocess.run(
        [sys.executable, "-m", "izvestia", *arguments], capture_output=True, encoding="utf-8"
    )
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr


def assert_maths_is_rendered(page, text):
    assert not page.locator("[data-mml-node=merror], mjx-container [fill=red]").count(), page.url
    assert not re.search(r"\$|\\[(\[]|\\[a-z]{3,}", text), page.url


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    out = tmp_path_factory.mktemp("site")
    assert "WARNING" not in izvestia("site", "--out", out)
    return out


def test_every_page_has_its_maths_and_links_and_fits_a_phone(site, page):
    page.set_viewport_size({"width": 390, "height": 800})
    pages = sorted(site.rglob("*.html"))
    assert {path.stem for path in pages} >= {article.slug for article in ARTICLES}
    for path in pages:
        page.goto(path.as_uri())
        page.evaluate(TYPESET)
        assert_maths_is_rendered(page, page.inner_text("main"))
        assert page.evaluate("document.documentElement.scrollWidth") <= 390, path.name
        for address in page.evaluate(
            "[...document.querySelectorAll('[href], [src]')].map(e => e.href ?? e.src)"
        ):
            if isinstance(address, str) and address.startswith("file:"):
                target = urlsplit(address)
                assert (file := site / url2pathname(target.path)).is_file(), f"{path.name}: {address}"
                assert not target.fragment or f'id="{unquote(target.fragment)}"' in file.read_text(
                    encoding="utf-8"
                )
    assert (page.outside, page.errors) == ([], [])


def test_gallery_search_folds_and_ledger_filters(site, page):
    page.goto((site / "index.html").as_uri())
    assert page.locator(".card").count() == len(ARTICLES)
    page.fill("header input", "thermocline")
    page.keyboard.press("Enter")
    page.click("#search-results a[href*=lake-sevan]")
    page.wait_for_url("**/lake-sevan.html*")
    solution = page.locator(".tag_hide-cell").first
    assert not solution.locator("pre").first.is_visible()
    solution.locator("summary").click()
    assert solution.locator("pre").first.is_visible()
    assert page.locator("a[rel=prev]").count() == page.locator("a[rel=next]").count() == 1
    assert (site / "_static/lake-sevan/lake-sevan.ipynb").read_bytes() == catalog.one(
        "lake-sevan"
    ).path.read_bytes()

    page.goto((site / "ledger.html").as_uri())
    page.select_option("[name=subject]", "dynamics")
    page.select_option("[name=verdict]", "differs")
    expected = sum(row["verdict"] == "differs" for a in catalog.articles(["dynamics"]) for row in a.ledger)
    assert page.locator("[data-verdict]:visible").count() == expected > 0


def test_a_slider_on_the_site_changes_its_picture(page, tmp_path):
    assert "WARNING" not in izvestia("site", "shaper-vibration", "--sliders", "--out", tmp_path)
    page.goto((tmp_path / "dynamics" / "shaper-vibration.html").as_uri())
    figure = page.locator("figure[data-sliders]").last
    before = figure.locator("img").screenshot()
    figure.locator("input").first.press("Home")
    figure.locator("img").evaluate("image => image.decode()")
    assert figure.locator("img").screenshot() != before
    assert figure.locator("output").first.inner_text() == "0.02"
    assert (page.outside, page.errors) == ([], [])


def test_a_rebuild_leaves_the_users_files_alone(tmp_path):
    built, out = tmp_path / "built", tmp_path / "out"
    built.mkdir()
    (built / "old.html").write_text("1")
    mirror.copy(built, out)
    (out / "CNAME").write_text("mine")
    (built / "old.html").rename(built / "new.html")
    mirror.copy(built, out)
    assert sorted(path.name for path in out.glob("[!.]*")) == ["CNAME", "new.html"]
    (out / "index.html").write_text("mine")
    assert "was not written by izvestia" in izvestia("site", "--out", out, status=2)


def test_without_the_extra_the_command_says_what_to_install(monkeypatch):
    def absent(name):
        raise metadata.PackageNotFoundError(name)

    monkeypatch.setattr(metadata, "distribution", absent)
    with pytest.raises(InputError, match=r'pip install "\.\[site\]"'):
        assets.require_extra("site")


def test_slides_open_offline_and_nothing_overflows(page, tmp_path):
    for article in FIRST_OF_EACH_SUBJECT:
        (path := tmp_path / f"{article.slug}.html").write_text(deck(article), encoding="utf-8")
        page.goto(path.as_uri())
        page.wait_for_selector("body[data-ready]", state="attached")
        count = page.evaluate("Reveal.getTotalSlides()")
        assert 10 <= count <= 18, article.slug
        for number in range(count):
            page.evaluate(f"Reveal.slide({number})")
            box = page.locator(".present .fit")
            assert_maths_is_rendered(page, box.inner_text())
            assert box.evaluate("b => b.scrollHeight <= b.clientHeight && b.scrollWidth <= b.clientWidth")
            assert box.evaluate("b => parseFloat(getComputedStyle(b).fontSize)") >= 18, (article.slug, number)
    assert (page.outside, page.errors) == ([], [])


def test_no_handout_holds_a_solution():
    for article in ARTICLES:
        copy = json.loads(student_copy(article, [article]))
        for original, cell in zip(article._notebook["cells"], copy["cells"], strict=True):
            if "solution" in _records.tags_of(original):
                assert (cell["source"], cell["outputs"]) == (["# Your answer"], [])
            assert ".ipynb)" not in "".join(cell["source"])


def test_a_handout_runs_and_a_students_edits_are_kept(project):
    shutil.copy(catalog.one("shaper-vibration").path, project.root / "notebooks" / "dynamics")
    project.run("handout", "shaper-vibration", "--out", "class")
    project.run("class/shaper-vibration.ipynb", "class/shaper-vibration.ipynb", module="papermill")
    worked = project.snapshot(project.home / "class")
    assert "exists and differs" in project.run("handout", "shaper-vibration", "--out", "class", status=2)
    assert project.snapshot(project.home / "class") == worked
