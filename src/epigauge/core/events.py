"""Dated events, such as the start of a measure."""

import datetime
from dataclasses import dataclass

from epigauge.core.notes import Note


@dataclass(frozen=True, order=True)
class Event:
    """Something that happened on a day."""

    date: datetime.date
    label: str


@dataclass(frozen=True)
class Events:
    """Events in order of date, and the notes on reading them."""

    items: tuple[Event, ...] = ()
    notes: tuple[Note, ...] = ()
