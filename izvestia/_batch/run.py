"""A batch from end to end: skip what is unchanged, run the rest, and publish each job as it ends."""

from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from pathlib import Path

from izvestia._batch import fingerprint
from izvestia._batch.jobs import Job, Options, Outcome
from izvestia._batch.store import Store

Runner = Callable[[Sequence[Job], Options, Path], Generator[tuple[Job, Outcome], None, None]]


def run_batch(
    jobs: Sequence[Job], options: Options, out: Path, runner: Runner, force: bool
) -> Generator[tuple[Job, Outcome], None, None]:
    with Store(out) as store:
        prints = {job.name: fingerprint.of(job, options) for job in jobs}
        for job in jobs:
            store.refuse_if_foreign(job, force)
        due = []
        for job in jobs:
            if not force and store.is_current(job, prints[job.name]):
                yield job, Outcome("unchanged")
            else:
                due.append(job)
        if not due:
            return
        # The longest go first, so that no core idles at the end.
        due.sort(key=lambda job: -job.expected_s)
        with closing(runner(due, options, store.staging)) as ended:
            for job, outcome in ended:
                if outcome.ok:
                    # An input edited during the run may have been read in either state.
                    steady = fingerprint.of(job, options) == prints[job.name]
                    try:
                        store.publish(job, prints[job.name] if steady else "")
                    except OSError as error:
                        outcome = Outcome("failed", f"cannot write its folder in {out}: {error.strerror}")
                yield job, outcome
