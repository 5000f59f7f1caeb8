import csv
import os
import signal

import psutil
import pytest

from izvestia import catalog
from izvestia._batch import cases
from izvestia.errors import InputError


@pytest.fixture
def collect(project):
    article = catalog.Article(project.add("probe"))

    def collect(*grids, file=None, content="", fixed=(), encoding="utf-8"):
        if file:
            (file := project.home / file).write_text(content, encoding=encoding)
        return cases.collect(article, grids, file and str(file), fixed, limit=20)

    return collect


def table(folder):
    with (folder / "results.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_grids_combine(collect):
    found = collect("size_m=0:0.3:4", "items=[1,2],[3]", fixed=[("loud", "true")])
    assert [case["size_m"] for case in found[::2]] == [0, 0.1, 0.2, 0.3]
    assert found[1] == {"size_m": 0, "items": [3], "loud": True}
    assert collect("size_m=0,5;1,5") == [{"size_m": 0.5}, {"size_m": 1.5}]


@pytest.mark.parametrize(
    ("file", "content", "encoding"),
    [
        ("cases.csv", "size_m,label\n0.001,да\n2,\n", "utf-8"),
        ("cases.csv", "My cases\r\n\r\nSize, m;Label\r\n0,001;да\r\n2;\r\n", "utf-16"),
        ("cases.yaml", "- size_m: 1e-3\n  label: да\n- size_m: 2\n", "utf-8-sig"),
        ("cases.yml", "size_m: 0,001\nlabel: да\n---\nsize_m: 2\n", "utf-16"),
    ],
)
def test_cases_from_a_file(collect, file, content, encoding):
    assert collect(file=file, content=content, encoding=encoding) == [
        {"size_m": 0.001, "label": "да"},
        {"size_m": 2},
    ]


@pytest.mark.parametrize(
    ("grids", "content", "words"),
    [
        ([], None, "needs --grid"),
        (["size_m"], None, "write NAME="),
        (["size_m=1:2"], None, "START:STOP:COUNT"),
        (["size_m=1:2:0"], None, "START:STOP:COUNT"),
        (["size_m=0:1:1000000000000"], None, "--max-cases"),
        (["size_m=0:1:7", "label=a,b,c"], None, "21 cases"),
        (["sise_m=1"], None, "nearest: size_m"),
        (["size_m=1"], "size_m: 2", "given twice"),
        ([], "size_m: [", "not YAML"),
        ([], "- 1\n- 2", "must hold"),
        ([], "size_m: !!python/object/apply:os.getpid []", "not YAML"),
        ([], "size_m: .inf", "finite"),
    ],
)
def test_bad_sweeps_are_refused(collect, grids, content, words):
    with pytest.raises(InputError, match=words):
        collect(*grids, file=content and "cases.yaml", content=content)


def test_failed_cases_are_rows_and_text_stays_text(project):
    labels = ["=1+1", "<script>alert(1)</script>", "../../up"]
    (project.home / "cases.csv").write_text("size_m,label\n2,{}\n13,{}\n3,{}\n-5,x\n".format(*labels))
    project.run("sweep", "probe", "--cases", "cases.csv", "--out", "sweep", status=1)
    rows = table(project.home / "sweep")
    assert [row["status"] for row in rows] == ["done", "failed", "done", "refused"]
    assert [row["area_m2"] for row in rows] == ["4", "", "9", ""]
    assert [row["label"] for row in rows] == ["'=1+1", *labels[1:], "x"]
    assert (rows[3]["size_m"], "unlucky" in rows[1]["error"]) == ("-5", True)
    sheet = (project.home / "sweep" / "index.html").read_text(encoding="utf-8")
    assert "<script" not in sheet and "<b>" not in sheet and "&lt;script&gt;" in sheet
    for row in rows[::2]:
        assert f'src="{row["folder"]}/figures/line.png"' in sheet
        assert (project.home / "sweep" / row["folder"]).resolve().parent == project.home / "sweep"


def test_an_interrupted_sweep_resumes(project):
    call = ["sweep", "probe", "--grid", "size_m=1,2,50", "-p", "started", project.signals, "--jobs", 1]
    process = project.start(*call)
    project.wait_for((project.signals / "50").exists)
    os.killpg(process.pid, signal.SIGINT)
    process.communicate(timeout=60)
    assert not (project.out / "probe-sweep" / "results.csv").exists()
    (project.signals / "go").touch()
    assert "1 done, 2 unchanged" in project.run(*call)
    assert [row["area_m2"] for row in table(project.out / "probe-sweep")] == ["1", "4", "2500"]


def test_a_cluster_that_loses_a_worker_gives_the_local_result(project, free_port, listening, tmp_path):
    (project.home / "input.txt").write_text("travels")
    address, local_only = f"tcp://127.0.0.1:{free_port}", ["--host", "127.0.0.1", "--no-dashboard"]
    local_only += ["--dashboard-address", "127.0.0.1:0"]
    project.start("scheduler", "--port", free_port, *local_only, module="dask")
    listening(free_port)
    workers = []
    for name in ("one", "two"):
        (tmp_path / name).mkdir()  # where input.txt does not exist
        options = [address, "--nthreads", 1, "--no-nanny", *local_only]
        workers.append(project.start("worker", *options, module="dask", cwd=tmp_path / name))
    call = [
        "sweep",
        "probe",
        "--grid",
        "size_m=1,50,2,13,3",
        "-p",
        "data",
        "input.txt",
        "-p",
        "started",
        project.signals,
    ]
    sweep = project.start(*call, "--out", "far", "--scheduler", address)
    project.wait_for((project.signals / "50").exists)
    kernel = psutil.Process(int(project.wait_for((project.signals / "50").read_text)))
    (victim,) = [worker for worker in workers if worker.pid in [parent.pid for parent in kernel.parents()]]
    victim.kill()
    project.wait_for(lambda: not kernel.is_running() or kernel.status() == psutil.STATUS_ZOMBIE)
    (project.signals / "go").touch()
    said, complaints = sweep.communicate(timeout=300)
    assert "4 done, 1 failed" in said, complaints
    project.run(*call, "--out", "near", status=1)
    assert project.snapshot(project.home / "far") == project.snapshot(project.home / "near")


def test_no_scheduler_at_the_address(project, free_port):
    said = project.run("run", "probe", "--scheduler", f"tcp://127.0.0.1:{free_port}", status=2)
    assert said.startswith("izvestia: --scheduler: cannot reach")
