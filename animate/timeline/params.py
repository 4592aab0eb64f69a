"""Tables of params as they are written. Unlike any other value, a later one adds to an earlier one."""

from collections.abc import Collection
from typing import Any

from animate.model.typed_maps import Params
from animate.timeline.tables import Entry, Varying


def _table(value: Any) -> dict[str, Any]:
    value = value.written if isinstance(value, Varying) else value
    return value if isinstance(value, dict) else {}


def _with_params(entry: Entry, values: dict[str, Any], written: dict[str, Any]) -> Entry:
    if not values:
        return entry.without("params")
    fixed = all(isinstance(value, complex) for value in values.values())
    return entry.merged(Entry({"params": Params(values) if fixed else Varying(values)}, {"params": written}))


def merged(earlier: Entry, later: Entry) -> Entry:
    """Merge two entries as `Entry.merged` does, but keep the params that only `earlier` names."""
    values = _table(earlier.values.get("params")) | _table(later.values.get("params"))
    written = values | _table(earlier.written.get("params")) | _table(later.written.get("params"))
    return _with_params(earlier.merged(later), values, written)


def without_params(entry: Entry, names: Collection[str]) -> Entry:
    values, written = (
        {name: value for name, value in _table(each.get("params")).items() if name not in names}
        for each in (entry.values, entry.written)
    )
    return _with_params(entry, values, written)


def param_names(value: Any) -> tuple[str, ...]:
    return tuple(_table(value))
