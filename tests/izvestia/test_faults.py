"""In each fault, finished output stays whole, no kernel is left alive, and the message names the cause."""

import json
import os
import signal

import psutil
import pytest


@pytest.fixture
def earlier(project):
    project.run("run", "probe")
    return project.snapshot()


def start_and_block(project, *more):
    process = project.start("run", "probe", "-p", "size_m", 50, "-p", "started", project.signals, *more)
    project.wait_for((project.signals / "50").exists)
    return process


def test_failures_are_named_and_stop_nothing_else(project, earlier):
    project.add("dies", "import os\nos._exit(9)")
    project.add("exits", "raise SystemExit(0)")
    project.add("sleeps", "import time\ntime.sleep(1000)")
    project.add("sound", "1")
    said = project.run("run", "-p", "size_m", 13, "--timeout", 12, "--jobs", 3, status=1)
    assert "probe: cell 3: ZeroDivisionError: unlucky" in said
    assert "dies: the kernel died" in said
    assert "exits: RuntimeError: the notebook stopped before its last cell" in said
    assert "sleeps: a cell ran past its time limit of 12 s" in said
    assert "1 done, 4 failed" in said
    assert {
        name: data for name, data in project.snapshot().items() if not name.startswith("sound/")
    } == earlier
    project.assert_no_kernel_is_left()


@pytest.mark.parametrize("kernels", [[], ["--plain-kernels"]])
def test_ctrl_c(project, earlier, kernels):
    process = start_and_block(project, *kernels)
    os.killpg(process.pid, signal.SIGINT)
    _, said = process.communicate(timeout=60)
    assert (process.returncode, said.strip()) == (130, "izvestia: interrupted; what had finished is kept")
    assert project.snapshot() == earlier
    project.assert_no_kernel_is_left()


def test_the_command_killed_outright(project, earlier):
    start_and_block(project).kill()
    project.assert_no_kernel_is_left()
    assert "1 unchanged" in project.run("run", "probe")
    assert project.snapshot() == earlier


def test_a_worker_killed_outright(project, earlier):
    process = start_and_block(project)
    psutil.Process(int(project.wait_for((project.signals / "50").read_text))).parent().kill()
    _, said = process.communicate(timeout=60)
    assert process.returncode == 1
    assert "probe: the worker process died" in said
    assert project.snapshot() == earlier
    project.assert_no_kernel_is_left()


def test_the_command_killed_between_the_two_renames_of_a_swap(project, earlier):
    (project.root / "killer.py").write_text(
        "import os, pathlib\n"
        "from izvestia.cli import main\n"
        "rename = pathlib.Path.rename\n"
        "pathlib.Path.rename = lambda *paths: (rename(*paths), os.kill(os.getpid(), 9))\n"
        "if __name__ == '__main__':\n    main()\n"
    )
    project.run("run", "probe", "-p", "size_m", 2, module="killer", status=-9)
    assert not (project.out / "probe").exists()
    project.assert_no_kernel_is_left()
    assert "1 unchanged" in project.run("run", "probe")
    assert project.snapshot() == earlier


def test_two_runs_into_one_folder(project):
    slow = start_and_block(project)
    project.run("run", "probe", "-p", "size_m", 3)
    (project.signals / "go").touch()
    slow.communicate(timeout=120)
    assert slow.returncode == 0
    assert json.loads(project.snapshot()["probe/results.json"])["area_m2"] == 2500
    assert "1 unchanged" in project.run("run", "probe", "-p", "size_m", 50, "-p", "started", project.signals)
    assert [path.name for path in project.out.iterdir()] == ["probe"]


def test_an_unwritable_folder(project):
    project.out.mkdir(mode=0o555)
    # Root writes anywhere unless it gives up that right.
    mortal = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"] * (os.geteuid() == 0)
    said = project.run("run", "probe", prefix=mortal, status=2)
    assert said == f"izvestia: cannot write to the folder {project.out}: Permission denied\n"


def test_files_that_we_did_not_write_are_not_replaced(project):
    (project.out / "probe").mkdir(parents=True)
    (project.out / "probe" / "probe.ipynb").write_text("my work")
    assert "was not written by izvestia" in project.run("run", "probe", status=2)
    assert project.snapshot() == {"probe/probe.ipynb": b"my work"}


def test_forty_notebooks_on_eight_workers(project):
    for number in range(40):
        project.add(f"n{number}", f"from izvestia.report import results\nresults(number={number})")
    assert "40 done" in project.run("run", *(f"n{number}" for number in range(40)), "--jobs", 8)
    written = project.snapshot()
    assert [json.loads(written[f"n{number}/results.json"])["number"] for number in range(40)] == list(
        range(40)
    )
    project.assert_no_kernel_is_left()


def test_a_console_that_has_only_ascii(project):
    ascii_only = {"PYTHONIOENCODING": "ascii"}
    assert "probe" in project.run("list", **ascii_only)
    assert "1 done" in project.run("run", "probe", **ascii_only)
    assert "size_m must be a number" in project.run(
        "run", "probe", "-p", "size_m", "մեծ", status=2, **ascii_only
    )


@pytest.mark.parametrize("kernels", [[], ["--plain-kernels"]])
def test_a_foreign_python3_kernel_on_the_jupyter_path(project, kernels):
    spec = project.home / "kernels" / "python3" / "kernel.json"
    spec.parent.mkdir(parents=True)
    spec.write_text(json.dumps({"argv": ["false"], "display_name": "Foreign", "language": "python"}))
    assert "1 done" in project.run("run", "probe", *kernels, JUPYTER_PATH=str(project.home))
