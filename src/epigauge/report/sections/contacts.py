"""Who meets whom?"""

from epigauge.charts.contacts import matrix_chart, settings_chart
from epigauge.contacts.matrix import PERIODS
from epigauge.report.run import Run
from epigauge.report.section import Figure, Grid, Method, Section, span

TITLE = "Who meets whom?"

_METHOD = Method(
    "Contacts",
    "A matrix holds the mean number of people of each age that a participant of each age met in "
    "a day. Intervals are from a bootstrap over participants, within age groups, and in pairs "
    "where the same people reported both periods.",
    "Mossong et al. 2008, PLoS Med 5:e74",
)


def build(run: Run) -> Section:
    """The matrices of each period, and mean contacts."""
    result = run.contacts
    captions = (
        ["Contacts a day in the first period.", "Contacts a day in the second period."]
        if result.during
        else ["Contacts a day."]
    )
    blocks: list[str | Figure | Grid] = [result.summary()]
    blocks += [
        Figure(matrix_chart(result, period=p), caption)
        for p, caption in zip(PERIODS, captions, strict=False)
    ]
    if not result.means.empty:
        rows = [
            (
                r.get("period", ""),
                r["by"],
                r["group"],
                span(r["estimate"], r["lower"], r["upper"], 1),
                f"{r['participants']:,.0f}",
            )
            for r in result.means.to_dict("records")
        ]
        skip = result.during is None
        header = ("Period", "By", "Group", "Contacts a day", "Participants")
        blocks += [
            Figure(settings_chart(result), "Contacts by setting."),
            Grid(
                "Mean contacts by age, sex and setting",
                header[skip:],
                [row[skip:] for row in rows],
                folded=True,
            ),
        ]
    tables = {
        "contacts": result.table,
        "contact_means": result.means,
        "contact_reduction": result.reduction,
    }
    return Section(
        findings=[] if run.has_counts else [result.summary()],
        blocks=blocks,
        tables={name: table for name, table in tables.items() if not table.empty},
        notes=result.notes,
        methods=[_METHOD],
    )
