"""The notebooks in real Chromium."""

import json
import shutil

import pytest

from izvestia import _records, catalog, paths

ARTICLE = catalog.one("shaper-vibration")
PICTURES = ".jp-RenderedImage img, .widget-html img"
SETTINGS = {
    "@jupyterlab/notebook-extension:tracker": {"windowingMode": "none"},
    "@jupyterlab/apputils-extension:notification": {"fetchNews": "false", "checkForUpdates": False},
}


@pytest.fixture
def jupyter(project):
    """The real notebook in the test's project, and Jupyter folders of the test's own."""
    shutil.copy(ARTICLE.path, project.root / "notebooks" / "dynamics")
    shutil.copy(paths.NOTEBOOKS / "index.ipynb", project.root / "notebooks")
    for name in ("JUPYTER_DATA_DIR", "JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR"):
        project.env[name] = str(project.signals / name)
    for plugin, values in SETTINGS.items():
        path = (
            project.signals
            / "JUPYTER_CONFIG_DIR/lab/user-settings"
            / f"{plugin.replace(':', '/')}.jupyterlab-settings"
        )
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values))
    return project


def drag_to_the_left_end(page, slider):
    slider.scroll_into_view_if_needed()
    track = slider.bounding_box()
    slider.locator(".noUi-handle").hover()
    page.mouse.down()
    page.mouse.move(track["x"] - 20, track["y"], steps=40)
    page.mouse.up()


def pictures(scope):
    return scope.locator(PICTURES).evaluate_all("images => images.map(image => image.src)")


def test_a_trusted_notebook_shows_its_pictures_and_once_run_its_sliders(page, jupyter, free_port, listening):
    options = [
        "--no-browser",
        f"--port={free_port}",
        "--ip=127.0.0.1",
        "--IdentityProvider.token=t",
        "--expose-app-in-browser",
    ]
    jupyter.run(ARTICLE.path, module="nbformat.sign")
    jupyter.start("lab", ARTICLE.slug, *options)
    listening(free_port)
    page.goto(f"http://127.0.0.1:{free_port}/?token=t")
    count = len(_records.figures(ARTICLE._notebook))
    page.wait_for_function(f"document.querySelectorAll('.jp-RenderedImage img').length == {count}")
    assert page.evaluate("jupyterapp.shell.currentWidget.content.model.cells.get(1).trusted")
    assert "model not found" not in page.content()

    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.ready")
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
    cell = page.locator(".jp-CodeCell", has=page.locator(".noUi-target"), has_text="Force gain")
    before = pictures(page)
    drag_to_the_left_end(page, cell.locator(".noUi-target").first)
    jupyter.wait_for(lambda: pictures(page) != before)
    assert cell.locator(".widget-readout").first.inner_text() == "0.02"

    # The picture must end on the last position: the same frame as a fresh move there gives.
    code = "import base64, izvestia.sliders as s; e = s._live['stability']\n"
    code += "print(base64.b64encode(e.png((0, e.start[1]))).decode())"
    expected = page.evaluate(
        """async code => {
            let text = '';
            const run = jupyterapp.shell.currentWidget.sessionContext.session.kernel.requestExecute({code});
            run.onIOPub = message => { text += message.content.text ?? ''; };
            await run.done;
            return text.trim();
        }""",
        code,
    )
    jupyter.wait_for(lambda: pictures(cell) == [f"data:image/png;base64,{expected}"])
    assert sum(old != new for old, new in zip(before, pictures(page), strict=True)) == 1


def test_live_shows_sliders_without_code_or_solutions(page, jupyter, free_port, listening):
    jupyter.start("live", ARTICLE.slug, "--port", free_port, "--no-browser")
    listening(free_port)
    bound = {
        c.laddr.ip
        for process in jupyter.processes()
        for c in process.net_connections()
        if c.laddr.port == free_port
    }
    assert bound == {"127.0.0.1"}
    page.goto(f"http://127.0.0.1:{free_port}/")
    page.locator(".noUi-target").nth(5).wait_for()
    page.wait_for_function(f"document.querySelectorAll('{PICTURES}').length == 7")
    text, before = page.inner_text("body"), pictures(page)
    assert "For discussion" in text
    assert "import numpy" not in text and "Softest at" not in text
    drag_to_the_left_end(page, page.locator(".noUi-target").nth(4))
    jupyter.wait_for(lambda: pictures(page) != before)
