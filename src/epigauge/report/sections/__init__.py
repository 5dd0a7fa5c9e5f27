"""The report's sections, in order. Each is a module with a `TITLE` and `build(run)`.

`build` returns a `Section`; or None if it has nothing to do with these inputs; or raises
`NeedsInputError` to be listed with what would unlock it.
"""

from epigauge.report.sections import (
    contacts,
    curve,
    early_growth,
    measures,
    missing_onsets,
    not_yet_reported,
    outlook,
    reporting_delay,
    transmission,
    two_estimators,
)

SECTIONS = (
    curve,
    transmission,
    not_yet_reported,
    outlook,
    contacts,
    measures,
    two_estimators,
    early_growth,
    reporting_delay,
    missing_onsets,
)
