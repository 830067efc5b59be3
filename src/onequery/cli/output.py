"""Results go to standard output; progress goes to standard error, and only to a terminal."""

import io
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import click

from onequery.cli.options import given
from onequery.common import consent, progress
from onequery.common.errors import OneQueryError
from onequery.common.report import Report, printable


def run(function: Callable[..., Report], *arguments: Any, as_json: bool, **options: Any) -> int:
    """Call `function` with the options that were typed, print its result, and give the status."""
    with showing_progress():
        result = function(*arguments, **given(options))
    return show(result, as_json)


def show(result: Report, as_json: bool) -> int:
    width = min(shutil.get_terminal_size().columns, 120) if sys.stdout.isatty() else 80
    write(result.to_json() if as_json else result.to_text(max(width, 40)))
    return 0 if result.ok else 1


def write(text: str) -> None:
    """Print `text`, whatever the encoding of standard output can hold."""
    encoding = sys.stdout.encoding or "utf-8"
    try:
        click.echo(text.rstrip("\n").encode(encoding, "replace").decode(encoding))
    except BrokenPipeError:
        raise  # Click ends quietly when the reader has left.
    except OSError as error:
        sys.stdout = io.StringIO()  # Or Python would try to write it again on exit.
        raise OneQueryError(f"Cannot write the result: {error.strerror}.") from None


@contextmanager
def showing_progress() -> Iterator[None]:
    if not sys.stderr.isatty():
        yield  # Nobody would see a question either, so a paid job needs --yes.
        return
    from rich import progress as bars
    from rich.console import Console

    display = bars.Progress(
        bars.SpinnerColumn(),
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(bar_width=20),
        bars.TaskProgressColumn(),
        bars.TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
    display.add_task("Working", total=None)
    (task,) = display.tasks

    def update(activity: str, fraction: float | None) -> None:
        # Set directly, as `update` can neither drop a total nor be cheap enough for tight loops.
        task.description, task.completed = activity, fraction or 0
        task.total = None if fraction is None else 1

    def ask(question: str) -> bool | None:
        if not (sys.stdin and sys.stdin.isatty()):
            return None
        display.stop()
        # Not click.confirm: even with err=True it writes to standard output.
        click.echo(f"{printable(question)} [y/N] ", nl=False, err=True)
        answer = sys.stdin.readline()
        display.start()
        return answer.strip().lower() in ("y", "yes")

    with display, progress.listening(update), consent.asking(ask):
        yield
