"""How a result shows itself: as JSON, terminal text, Markdown or notebook HTML."""

import html
import io
import json
import re
import textwrap
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

SCHEMA_VERSION = 1


def printable(text: str) -> str:
    """`text` with the characters that could steer a terminal written as escapes."""
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)


@dataclass(frozen=True)
class Table:
    """Rows of text under a header. Columns that hold only numbers are set flush right."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]

    def to_text(self, width: int) -> str:
        from rich import box, console, table, text

        header_rule = box.Box("    \n    \n -  \n" + "    \n" * 5, ascii=True)
        grid = table.Table(box=header_rule, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
        for title, numeric in zip(self.header, self._numeric(), strict=True):
            grid.add_column(
                text.Text(title), justify="right" if numeric else "left", overflow="fold"
            )
        for row in self.rows:
            grid.add_row(*(text.Text(printable(cell)) for cell in row))
        output = io.StringIO()
        console.Console(file=output, width=width, color_system=None, force_jupyter=False).print(
            grid
        )
        return "\n".join(line.rstrip() for line in output.getvalue().splitlines())

    def to_markdown(self) -> str:
        def line(cells: Sequence[str]) -> str:
            return "| " + " | ".join(markdown_text(cell) for cell in cells) + " |"

        rule = "|" + "|".join("--:" if numeric else "---" for numeric in self._numeric()) + "|"
        return "\n".join([line(self.header), rule, *map(line, self.rows)])

    def to_html(self) -> str:
        def line(tag: str, cells: Sequence[str]) -> str:
            return "<tr>" + "".join(f"<{tag}>{html.escape(c)}</{tag}>" for c in cells) + "</tr>"

        body = "".join(line("td", row) for row in self.rows)
        return f"<table><thead>{line('th', self.header)}</thead><tbody>{body}</tbody></table>"

    def _numeric(self) -> list[bool]:
        return [
            all(re.fullmatch(r"[-?]?|[$0-9].*", row[index]) for row in self.rows)
            for index in range(len(self.header))
        ]


@dataclass(frozen=True)
class Facts:
    """Labelled values, one to a line."""

    rows: Sequence[tuple[str, str]]

    def to_text(self, width: int) -> str:
        indent = max(len(label) for label, _ in self.rows) + 2
        return "\n".join(
            _wrap(value, width, label.ljust(indent), " " * indent) for label, value in self.rows
        )

    def to_html(self) -> str:
        left = ' style="text-align:left"'
        body = "".join(
            f"<tr><th{left}>{html.escape(label)}</th><td{left}>{html.escape(value)}</td></tr>"
            for label, value in self.rows
        )
        return f"<table>{body}</table>"


Block = str | Table | Facts


class Report(ABC):
    """A result. Subclasses are `@dataclass(frozen=True, repr=False)`."""

    @abstractmethod
    def fields(self) -> dict[str, Any]:
        """The JSON fields. Moduli, factors, orders and readings are decimal strings."""

    @abstractmethod
    def blocks(self) -> list[Block]:
        """The paragraphs and tables that a person reads."""

    @property
    def ok(self) -> bool:
        """False if the job ran and gave no answer."""
        return True

    def to_dict(self) -> dict[str, Any]:
        """The document that `--json` prints."""
        return {"schema_version": SCHEMA_VERSION, **self.fields()}

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), indent=2, allow_nan=False)

    def to_text(self, width: int = 80) -> str:
        return "\n\n".join(
            _wrap(block, width) if isinstance(block, str) else block.to_text(width)
            for block in self.blocks()
        )

    def __repr__(self) -> str:
        return self.to_text()

    def _repr_html_(self) -> str:
        return "".join(
            f"<p>{html.escape(block)}</p>" if isinstance(block, str) else block.to_html()
            for block in self.blocks()
        )


def markdown_text(text: str) -> str:
    """`text` as one line that Markdown shows as it is."""
    return re.sub(r"([\\`*_\[\]<>|&~$])", r"\\\1", " ".join(printable(text).split()))


def _wrap(text: str, width: int, first: str = "", rest: str = "") -> str:
    lines = [
        textwrap.fill(
            line,
            width,
            initial_indent=rest if index else first,
            subsequent_indent=rest,
            break_long_words=False,
            break_on_hyphens=False,
        )
        for index, line in enumerate(printable(text).split("\n"))
    ]
    return "\n".join(lines) or first.rstrip()
