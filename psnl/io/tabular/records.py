"""JSON, parsed within limits; and a list of JSON records or rows as a table."""

from __future__ import annotations

import json
import re
from typing import Any

from psnl import limits
from psnl.io.tabular import arrow
from psnl.io.tabular.frames import Frame, frame_of
from psnl.io.text import Text

# Numbers stay as they were written, so that ids and weights meet the same rules as in a table.
_DECODER = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str, strict=False)
# Around a value there may be comments, or the fence of a block that was copied from a chat.
AROUND_JSON = r"(?>\s+|(?://|#|```)[^\n]*|/\*(?s:.*?)\*/)*+"
RECORDS_START = re.compile(AROUND_JSON + r'((\[\s*)?\{\s*"[^"]*"\s*:|\[\s*\[)')
_AROUND = re.compile(AROUND_JSON)


def parse_json(text: Text) -> Any:
    """The document's value. Several values, one on each line, come as a list."""
    document = text.whole(limits.MAX_JSON_BYTES, "JSON")

    def next_value(at: int) -> int:
        return gap.end() if (gap := _AROUND.match(document, at)) else at

    values, at = [], next_value(0)
    try:
        while at < len(document):
            value, end = _DECODER.raw_decode(document, at)
            values.append(value)
            at = next_value(end)
    except json.JSONDecodeError as error:
        raise text.source.fault(
            f"is truncated or damaged JSON, from line {error.lineno} on. Export it again."
        ) from None
    except RecursionError:
        raise text.source.fault("nests deeper than JSON may. Export it again.") from None
    return values[0] if len(values) == 1 else values


def as_text(value: Any) -> str:
    """A JSON value as a cell. The items of a list are joined by bars."""
    if isinstance(value, list):
        return "|".join(as_text(item) for item in value if not isinstance(item, list))
    if isinstance(value, bool):
        return str(value).lower()
    if not isinstance(value, str):
        return ""
    return value if value.isascii() else value.encode("utf-8", "replace").decode()


def open_records(text: Text) -> Frame:
    """Objects with the same keys, as STRING's API and pandas write, or lists of ends and weight."""
    parsed = parse_json(text)
    records = [_record(item) for item in (parsed if isinstance(parsed, list) else [parsed])]
    keys = list(dict.fromkeys(key for record in records for key in record))
    if len(keys) * len(records) > limits.MAX_CELLS or len(keys) > limits.MAX_COLUMNS:
        raise text.source.fault(
            f"is a table of over {limits.MAX_CELLS:,} cells or {limits.MAX_COLUMNS:,} columns, "
            "which is the limit for JSON. Save the edges as a CSV file."
        )
    columns = [arrow.texts([as_text(record.get(key)) for record in records]) for key in keys]
    return frame_of(text.source.name, "JSON records", list(map(as_text, keys)), columns)


def _record(item: Any) -> dict[str, Any]:
    if not isinstance(item, list):
        return item if isinstance(item, dict) else {"source": item}
    extra = item.pop() if item and isinstance(item[-1], dict) else {}
    plain = ["source", "target", "weight"] if len(item) <= 3 else []
    return (
        dict(zip(plain or map("column {}".format, range(1, len(item) + 1)), item, strict=False))
        | extra
    )


def objects_in(value: Any) -> list[dict[str, Any]]:
    return [item for item in value if isinstance(item, dict)] if isinstance(value, list) else []
