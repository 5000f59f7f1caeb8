"""What to run, how, and what came of it. These cross between processes."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from izvestia import _output


@dataclass(frozen=True)
class Options:
    formats: tuple[str, ...] = ("png",)
    dpi: int = _output.SCREEN_DPI
    cell_timeout_s: int = 600
    plain_kernels: bool = False


@dataclass(frozen=True)
class Job:
    """`name` is the job's folder in the output: a slug, or a case of a sweep."""

    name: str
    notebook: Path
    parameters: dict[str, Any] = field(default_factory=dict)
    expected_s: float = 0
    environment: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Outcome:
    """A job is "refused" when the notebook raised InputError, and "failed" for any other cause."""

    status: Literal["done", "unchanged", "refused", "failed"]
    message: str = ""
    traceback: str = ""
    warnings: tuple[str, ...] = ()

    @property
    def ok(self) -> bool:
        return self.status in ("done", "unchanged")
