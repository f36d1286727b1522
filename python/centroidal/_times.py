"""Dates and durations as exact seconds."""

from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from ._errors import UsageError


def as_number(value: Any) -> Any:
    """A timedelta in seconds, with the nanoseconds that pandas keeps. Anything else stays as it is."""
    if not isinstance(value, timedelta):
        return value
    microseconds = (value.days * 86_400 + value.seconds) * 10**6 + value.microseconds
    return Decimal(microseconds * 1000 + getattr(value, "nanoseconds", 0)).scaleb(-9)


def in_seconds(times: list[tuple[int, Any]]) -> list[tuple[int, Any]]:
    """Dates count from the first of them."""
    moments = [time for _, time in times if isinstance(time, datetime)]
    if not moments:
        return [(vertex, as_number(time)) for vertex, time in times]
    if len(moments) < len(times) or len({moment.utcoffset() is None for moment in moments}) > 1:
        raise UsageError("`times` must be all numbers, or all datetimes, and those all with a time zone or all without")
    # Python subtracts two times of one zone by the clock on the wall, even across a change to summer time.
    plain = [(vertex, time.replace(tzinfo=None) - (time.utcoffset() or timedelta())) for vertex, time in times]
    first = min(time for _, time in plain)
    return [(vertex, as_number(time - first)) for vertex, time in plain]
