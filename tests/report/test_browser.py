import re

import numpy as np
import pandas as pd
import pytest
from support import frame

import epigauge as eg


@pytest.mark.parametrize("width", [360, 1100])
def test_every_chart_is_drawn_and_fits(demo, visit, width):
    page = visit(demo.path, width)
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    charts = page.locator(".chart").all()
    assert len(charts) >= 5
    for chart in charts:
        assert chart.locator("svg .role-mark path").count() > 0
        assert chart.locator("svg").bounding_box()["height"] > 100
    assert page.evaluate("document.documentElement.scrollWidth") <= width


@pytest.mark.parametrize("zone", ["America/Los_Angeles", "Asia/Tokyo"])
def test_hover_gives_the_tables_value(demo, visit, zone):
    page = visit(demo.path, timezone_id=zone)
    page.locator("#is-it-growing svg").first.hover(position={"x": 520, "y": 250})
    tip = page.locator("#vg-tooltip-element.visible").inner_text()
    date = pd.Timestamp(re.search(r"\d\d \w{3} \d{4}", tip)[0])
    row = demo.tables["rt"].set_index("date").loc[date]
    assert f"{row['estimate']:.2f} ({row['lower']:.2f}–{row['upper']:.2f})" in tip


def test_print_opens_folded_tables(demo, visit):
    page = visit(demo.path)
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.locator("details").count() == page.locator("details[open]").count() > 0


def test_users_text_stays_text(file, tmp_path, visit):
    attack = "</script><img src=x onerror=alert(1)><script>alert(2)</script>{{7*7}}"
    cases = frame(region=[attack] * 40, cases=np.random.default_rng(1).poisson(20, 40))
    events = file(frame(10, event=[attack, "=SUM(A1)"]), "events.csv")
    report = eg.write_report(
        cases, tmp_path / "out", region=attack, events=events, disease="covid-19"
    )
    page = visit(report.path)
    assert page.inner_text("h1") == f"Outbreak report: {attack}"
    page.locator("#epidemic-curve .mark-text text", has_text=re.compile("^1$")).last.hover(
        force=True
    )
    assert attack in page.locator("#vg-tooltip-element").inner_text()
    assert page.locator("img").count() == 0
