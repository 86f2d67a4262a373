"""The frame of an HTML file that stands alone: it loads nothing, and shows users' text as text."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from html import escape

from psnl.version import __version__

# The browser itself refuses any request, whatever a script or a name might hold.
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data: blob:"
_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #18212f; background: #fff;
  max-width: 66rem; margin: 2.5rem auto; padding: 0 1.5rem; overflow-wrap: break-word }
h1 { font-size: 1.8rem; margin: 0 } h2 { font-size: 1.2rem; margin: 2.2rem 0 .5rem }
h3 { font-size: 1rem; margin: 1.4rem 0 .3rem } h3 + p { margin-top: 0 }
.quiet, footer, dt { color: #566377 } .quiet { font-size: .9em }
.lead { font-size: 1.1rem; background: #f1f6fd; border-left: 4px solid #2f7fd8;
  padding: .8rem 1rem }
table { border-collapse: collapse; width: 100%; margin: .8rem 0; font-size: .93em }
th, td { text-align: left; vertical-align: top; padding: .4rem .6rem;
  border-bottom: 1px solid #dde3eb }
th { background: #f5f7fa } td { white-space: pre-wrap }
.number { text-align: right; font-variant-numeric: tabular-nums }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .2rem 1.5rem } dd { margin: 0 }
.pair { display: grid; grid-template-columns: 1fr 1fr; gap: 1.5rem } .pair > * { min-width: 0 }
a { color: #1f66c1 } footer { margin-top: 3rem; font-size: .85em }
@page { size: landscape; margin: 14mm }
@media print { body { margin: 0; max-width: none; font-size: 10pt }
  tr, .chart { break-inside: avoid } h2, h3 { break-after: avoid } }
"""


class Markup(str):
    """HTML that this package made. Any other string is escaped on its way into a document."""


def tag(name: str, *content: object, **attributes: str) -> Markup:
    """An element. `kind` stands for the class attribute."""
    named = "".join(
        f' {"class" if key == "kind" else key}="{escape(value)}"'
        for key, value in attributes.items()
        if value
    )
    inner = "".join(each if isinstance(each, Markup) else escape(str(each)) for each in content)
    return Markup(f"<{name}{named}>{inner}</{name}>")


def table(
    header: Sequence[str], rows: Iterable[Sequence[object]], numbers: Iterable[int] = ()
) -> Markup:
    """The columns at the positions in `numbers` are set to the right."""
    right = set(numbers)

    def line(name: str, cells: Sequence[object]) -> Markup:
        return tag("tr", *(tag(name, c, kind="number" * (i in right)) for i, c in enumerate(cells)))

    body = tag("tbody", *(line("td", row) for row in rows))
    return tag("table", tag("thead", line("th", header)), body)


def facts(lines: Iterable[tuple[str, object]]) -> Markup:
    return tag(
        "dl", *(each for name, value in lines for each in (tag("dt", name), tag("dd", value)))
    )


def document(title: str, *body: Markup, script: str = "") -> str:
    """A whole page. Without a `script`, none may run."""
    policy = _POLICY + ("; script-src 'unsafe-inline'" if script else "")
    made = f"Made by psnl {__version__} on {datetime.now(UTC):%Y-%m-%d}."
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f'<link rel="icon" href="data:,">{tag("title", title)}<style>{_STYLE}</style>\n'
        + (f"<script>{script}</script>\n" if script else "")
        + f"</head>{tag('body', tag('h1', title), *body, tag('footer', made))}</html>\n"
    )
