"""What all charts share: colours, axes, hover values and event markers."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import altair as alt
import numpy as np
import pandas as pd

from epigauge.core.events import Event, Events

Chart: TypeAlias = Any

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
BLUE, ORANGE, GREEN, VERMILION, PURPLE, SKY = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#D55E00",
    "#CC79A7",
    "#56B4E9",
)
GREY, INK = "#9aa0a6", "#1f2328"
COLOURS = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY)
DASHES = ([1, 0], [6, 3], [2, 2], [8, 3, 2, 3], [4, 4], [1, 3])

_HOUSE_STYLE: Any = {
    "font": "Helvetica, Arial, sans-serif",
    "background": "white",
    "view": {"stroke": None},
    "axis": {
        "labelFontSize": 11, "titleFontSize": 12, "titleFontWeight": "normal",
        "gridColor": "#e8eaed", "domainColor": GREY, "tickColor": GREY,
        "labelColor": INK, "titleColor": INK,
    },
    "legend": {
        "orient": "top", "labelFontSize": 12, "labelLimit": 260, "offset": 6,
        "columns": {"expr": "width < 420 ? 2 : 4"},
    },
}  # fmt: skip

_DATE_LABEL = (
    "utcFormat(datum.value, utcdate(datum.value) == 1 ? "
    "(utcmonth(datum.value) == 0 ? '%b %Y' : '%b') : '%-d %b')"
)


def data(frame: pd.DataFrame) -> Any:
    """A chart of these rows. They are embedded as CSV, which is compact and has no row limit."""
    kinds = {"f": "number", "i": "number", "M": "date"}
    parse = {str(name): kinds[t.kind] for name, t in frame.dtypes.items() if t.kind in kinds}
    text = frame.to_csv(
        index=False, float_format="%.7g", date_format="%Y-%m-%d", lineterminator="\n"
    )
    return alt.Chart(alt.InlineData(values=text, format=alt.CsvDataFormat(type="csv", parse=parse)))


def date_axis(field: str = "date", title: str | None = None) -> Any:
    """Dates in UTC, so that no reader's time zone moves them by a day."""
    ticks = {"expr": "max(3, round(width / 90))"}
    axis = alt.Axis(labelExpr=_DATE_LABEL, tickCount=ticks, tickMinStep=86_400_000, grid=False)
    return alt.X(f"{field}:T", title=title, scale=alt.Scale(type="utc"), axis=axis)


def years(dates: Any) -> str:
    """`2020`, or `2020–2023`: for an axis whose labels may show no year."""
    first, last = pd.Timestamp(np.min(dates)).year, pd.Timestamp(np.max(dates)).year
    return str(first) if first == last else f"{first}–{last}"


def colour(palette: Mapping[str, str], field: str = "series") -> Any:
    """Colour by a field, with a legend unless there is only one colour."""
    legend = alt.Legend(title=None, symbolOpacity=1) if len(palette) > 1 else None
    scale = alt.Scale(domain=list(palette), range=list(palette.values()))
    return alt.Color(f"{field}:N", scale=scale, legend=legend)


def dash(names: Sequence[str], dotted: Sequence[str] = (), field: str = "series") -> Any:
    """A dash pattern for each line, so that they differ in grey print too. Points are `dotted`."""
    scale = alt.Scale(
        domain=list(names),
        range=[
            [2, 5] if name in dotted else DASHES[i % len(DASHES)] for i, name in enumerate(names)
        ],
    )
    return alt.StrokeDash(
        f"{field}:N",
        scale=scale,
        legend=alt.Legend(title=None, symbolType="stroke", symbolStrokeWidth=2, symbolSize=300)
        if len(names) > 1
        else None,
    )


def level_line(value: float) -> Any:
    """A thin horizontal rule, as at R = 1."""
    return (
        data(pd.DataFrame({"y": [float(value)]}))
        .mark_rule(color=INK, strokeWidth=0.8)
        .encode(y="y:Q")
    )


def hover(frame: pd.DataFrame, x: Any = None) -> Any:
    """A band that follows the pointer, and shows the text of the other columns as a tooltip.

    The first column is the position: a date, unless `x` is given.
    """
    position, titles = str(frame.columns[0]), [str(title) for title in frame.columns[1:]]
    shown = frame.set_axis([position, *(f"tip{i}" for i in range(len(titles)))], axis=1)
    tips = [alt.Tooltip(f"tip{i}:N", title=title) for i, title in enumerate(titles)]
    steps = len(frame) - 1
    if x is None:
        gaps = frame[position].diff().dropna()
        steps = int(gaps.sum() / gaps.min()) if len(gaps) else 1
        shown = shown.assign(day=frame[position].dt.strftime("%a %d %b %Y"))
        tips.insert(0, alt.Tooltip("day:N", title="Date"))
    near = alt.selection_point(on="pointerover", fields=[position], empty=False, clear="pointerout")
    return (
        data(shown)
        .mark_rule(color=GREY, aria=False, strokeWidth={"expr": f"width / {max(steps, 1)} + 1"})
        .encode(
            x=f"{position}:T" if x is None else x,
            opacity=alt.OpacityValue(
                0, condition={"param": near.name, "empty": False, "value": 0.25}
            ),
            tooltip=tips,
        )
        .add_params(near)
    )


def interval_text(frame: pd.DataFrame, digits: int = 2) -> "pd.Series[str]":
    """`1.20 (1.05–1.36)` for each row, with its flag if it has one."""
    number = f"{{:,.{digits}f}}".format
    text = (
        frame["estimate"].map(number)
        + " ("
        + frame["lower"].map(number)
        + "–"
        + frame["upper"].map(number)
        + ")"
    )
    text = text.where(frame["estimate"].notna(), "none")
    if "flag" in frame:
        text = text + frame["flag"].map(lambda flag: f", {flag}" if flag else "")
    return text


def numbered(events: Events | None) -> list[tuple[int, Event]]:
    """Events with the numbers that mark them in every chart."""
    return list(enumerate(events.items if events else (), 1))


def event_layers(events: Events | None, dates: Any) -> list[Any]:
    """A dotted rule and a number for each event within these dates."""
    first, last = pd.Timestamp(np.min(dates)), pd.Timestamp(np.max(dates))
    rows, tier, previous = [], 0, None
    for number, event in numbered(events):
        day = pd.Timestamp(event.date)
        if first <= day <= last:
            tier = (tier + 1) % 4 if previous and day - previous < (last - first) / 18 else 0
            rows.append((day, str(number), f"{event.date}: {event.label}", 8.0 + 16 * tier))
            previous = day
    if not rows:
        return []
    base = data(pd.DataFrame(rows, columns=["date", "number", "event", "top"])).encode(x="date:T")
    marker = base.encode(
        y=alt.Y("top:Q", scale=None), tooltip=alt.Tooltip("event:N", title="Event")
    )
    return [
        base.mark_rule(color=INK, strokeDash=[2, 3], strokeWidth=0.8),
        marker.mark_point(size=220, fill="white", stroke=INK, strokeWidth=0.8, opacity=1),
        marker.mark_text(fontSize=10, color=INK, dy=0.5).encode(text="number:N"),
    ]


def finish(layers: Sequence[Any], title: str, height: int = 280) -> Chart:
    """Layers as one chart, in the house style. It is made in one step, since each copies it all."""
    return alt.LayerChart(
        layer=list(layers),
        width=680,
        height=height,
        title=alt.Title(title, anchor="start", fontSize=15),
        description=title,
        config=_HOUSE_STYLE,
    )
