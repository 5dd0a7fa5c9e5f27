"""Is it growing, how sure is that, and since when?"""

import numpy as np
import pandas as pd

from epigauge.charts.rt import rt_chart
from epigauge.core.phrases import chance, long_date, per_cent, with_interval
from epigauge.report.methods import RT_METHODS
from epigauge.report.run import Run
from epigauge.report.section import Figure, Grid, Section, day, span
from epigauge.reproduction.flags import UNINFORMED
from epigauge.reproduction.rt_result import Now, RtResult

TITLE = "Is it growing?"

_STALE_DAYS = 7
_REASONS = {UNINFORMED: "most of their cases are not yet reported"}


def build(run: Run) -> Section:
    """Rt by the chosen method."""
    result = run.rt()
    now = result.now
    blocks: list[str | Figure | Grid] = [
        "Rt is the number of people that one case infects, on average. Above 1 the outbreak grows, "
        "and below 1 it shrinks.",
        Figure(
            rt_chart(result, run.events, run.truth),
            f"Rt with its {per_cent(result.level)} interval. A faint line with no band is not "
            "reliable, and a gap has no estimate: point at a day to see why.",
            events=True,
        ),
    ]
    if now is not None and now.dispersion > 1.5:
        blocks.append(
            f"Recent counts vary {now.dispersion:,.1f} times as much as chance alone would make "
            "them. The band does not allow for that; the interval at the top of this page does."
        )
    tables = {"rt": result.table, "crossings": result.crossings}
    if result.steps is not None and len(result.steps):
        blocks += _steps(result.steps, result.level)
        tables["rt_steps"] = result.steps
    turns = result.crossings
    if len(turns):
        shown = turns[turns["clear_on"].notna() | (turns.index == turns.index[-1])]
        rows = [(day(t.date), str(t.direction), day(t.clear_on)) for t in shown.itertuples()]
        header = ("Date", "Rt", "Whole interval past 1 on")
        brief = f" ({len(turns) - len(shown)} unclear left out)" if len(shown) < len(turns) else ""
        blocks.append(Grid(f"When Rt crossed 1{brief}", header, rows, folded=len(rows) > 8))
    recent = [
        (day(r.date), span(r.estimate, r.lower, r.upper), r.flag)
        for r in result.main.tail(14).itertuples()
    ]
    blocks.append(Grid("The last 14 days", ("Date", "Rt", "Flag"), recent[::-1], folded=True))  # type: ignore[arg-type]
    return Section(
        verdict=_verdict(result, now),
        findings=[result.summary()] if now is None else _findings(result, now),
        blocks=blocks,
        tables=tables,
        notes=result.notes,
        methods=[RT_METHODS[result.method]],
    )


def _steps(steps: pd.DataFrame, level: float) -> list[str | Figure | Grid]:
    rows = [
        (
            row["event"],
            day(row["date"]),
            f"{span(row['estimate'], row['lower'], row['upper'])} {row['flag']}",
        )
        for row in steps.to_dict("records")
    ]
    return [
        Grid(
            "The step in Rt at each event",
            ("Event", "Date", f"Rt after over Rt before ({per_cent(level)} interval)"),
            rows,
        ),
        "A step is what changed around that date, whatever the cause. It is not proof of the "
        "event's effect.",
    ]


def is_stale(result: RtResult, now: Now) -> bool:
    return bool(
        pd.Timestamp(result.counts.dates[-1]) - now.date
        >= pd.Timedelta(days=_STALE_DAYS + (result.delay.mean if result.delay else 0))
    )


def _verdict(result: RtResult, now: Now | None) -> str:
    incidence = result.incidence
    quiet = (
        len(incidence)
        - 1
        - int(np.flatnonzero(incidence.cases.mean(axis=0) >= 0.5).max(initial=-1))
    )
    if quiet > max(14, 3 * result.serial_interval.mean) and incidence.known[-quiet:].all():
        return f"There has been no case for {quiet} days."
    if now is None:
        return "The data cannot tell whether the outbreak is growing."
    subject = "Local transmission" if "imported" in result.counts else "The outbreak"
    if is_stale(result, now):
        state = "neither clearly growing nor shrinking" if now.trend == "unclear" else now.trend
        return f"{subject} was {state} on {long_date(now.date)}. Later days cannot be judged."
    if now.trend == "unclear":
        return "It is not clear whether the outbreak is growing or shrinking."
    return f"{subject} is {now.trend}."


def _findings(result: RtResult, now: Now) -> list[str]:
    above = now.estimate > 1
    sentences = [
        f"On {long_date(now.date)} the reproduction number, Rt, was "
        f"{with_interval(now.estimate, now.lower, now.upper, result.level)}: every 100 cases led "
        f"to about {100 * now.estimate:,.0f} more. The chance that it was above 1, which means "
        f"growth, is {chance(now.prob_above_1)}."
    ]
    since = now.since or result.reliable["date"].iloc[0]
    if now.trend != "unclear":
        first = "" if now.since else ", the first day with an estimate"
        sentences.append(
            f"The estimate has been {'above' if above else 'below'} 1 since "
            f"{long_date(since)}{first}."
        )
    if now.date < pd.Timestamp(result.counts.dates[-1]):
        later = result.main[result.main["date"] > now.date]["flag"]
        reason = later.mode().iloc[0] if len(later) else "no reports"
        sentences.append(
            f"The days after {long_date(now.date)} have no reliable estimate "
            f"({_REASONS.get(reason, reason)})."
        )
    if result.dated_by == "infection":
        sentences.append(
            "These dates are those of infection, which comes some days before a case is seen."
        )
    else:
        event = "the onset of symptoms" if result.dated_by == "onset" else "reported cases"
        sentences.append(
            f"These dates are those of {event}: the infections behind them happened earlier."
        )
    return sentences
