import numpy as np
import pytest
from support import START, by_name, counts, covers, daily, frame, jhu, said, wave

import epigauge as eg
from epigauge.models import seiqrdp

MODEL = {
    "start": str(START),
    "end": str(START + 80),
    "population": 5e6,
    "r0": 2.4,
    "latent_days": 3,
    "presymptomatic_days": 1.5,
    "symptomatic_days": 3,
    "initial": {"exposed": 60},
    "periods": [{"start": str(START + 30), "reduction": 0.7}],
}
DELAY = eg.Gamma(7, 3)
RATES = dict(zip(seiqrdp.PARAMETERS, [0.06, 1.2, 0.3, 0.25, 0.08, 0.06, 0.015, 0.03], strict=True))


@pytest.fixture(scope="module")
def expected():
    new = eg.simulate(MODEL).table.query("quantity == 'new_infections'")["estimate"].to_numpy()
    return np.convolve(new[1:] + 60 * (np.arange(80) == 0), DELAY.delay_weights())[:80]


def test_seir_intervals_cover(expected):
    random, hits = np.random.default_rng(1), []
    guess = MODEL | {"r0": 9, "initial": {"exposed": 1}, "periods": [{"start": str(START + 30)}]}
    for _ in range(40):
        cases = daily(random.poisson(0.3 * expected * random.gamma(12, 1 / 12, 80)))
        table = by_name(eg.fit_seir(cases, guess, delay=DELAY, share=0.3, starts=2, draws=200))
        truths = {"r0": 2.4, "seeding": 60, "reduction_1": 0.7}
        hits.append([covers(table.loc[name], value) for name, value in truths.items()])
    assert np.mean(hits, axis=0).min() >= 0.85


def test_seir_on_weekly_deaths(expected):
    weeks = np.round(0.2 * expected[3:]).reshape(-1, 7).sum(axis=1)
    deaths = eg.read_counts(frame(7, new_deaths=weeks), period_date="end")
    moved = {key: str(np.datetime64(MODEL[key]) - 9) for key in ("start", "end")}
    model = (
        MODEL
        | moved
        | {"periods": [{"start": str(START + 21)}], "ifr": 0.2, "death_delay": DELAY.spec}
    )
    fit = eg.fit_seir(deaths, model, target="deaths")
    assert by_name(fit)["estimate"][["r0", "reduction_1"]].tolist() == pytest.approx(
        [2.4, 0.7], rel=0.02
    )


def test_seir_finds_the_day_of_change_and_its_model_simulates(expected):
    cases = daily(np.random.default_rng(1).poisson(expected))
    fit = eg.fit_seir(cases, serial_interval="gamma:6.5,4.4", delay=DELAY)
    assert abs((fit.model.periods[-1].start - (START + 30).item()).days) <= 2
    assert by_name(fit)["estimate"].iloc[-1] == pytest.approx(0.72, abs=0.05)
    again = eg.simulate(fit.model).last_day.set_index("quantity")["estimate"]["total_infections"]
    assert again == pytest.approx(fit.curves["estimate"].iloc[-1], rel=1e-4)


def test_seir_says_when_it_does_not_fit_or_cannot_tell(expected):
    assert (
        eg.fit_seir(daily(np.round(wave(160) + wave(160, 120))), MODEL | {"periods": []}).flag
        == "poor fit"
    )
    crowded = [{"start": str(START + day)} for day in (30, 31, 32, 33)]
    fit = eg.fit_seir(
        daily(np.round(0.05 * expected)), MODEL | {"periods": crowded}, delay=DELAY, share=0.05
    )
    assert said(fit, "do not fix")
    assert said(fit, "cannot be told apart")


def simulated(random):
    values = {name: np.array([rate]) for name, rate in RATES.items()}
    q, r, d = seiqrdp.run(values, np.array([50.0, 0, 0]), 1e7, 160)[0, :, seiqrdp.Q :].T
    flows = {"cases": q + r + d, "recovered": r, "deaths": d}
    return {
        name: np.append(total[0], random.poisson(np.diff(total))) for name, total in flows.items()
    }


def test_seiqrdp_intervals_cover():
    random, hits = np.random.default_rng(1), []
    for _ in range(12):
        flows = simulated(random)
        given = counts(**{name: new[:70] for name, new in flows.items()})
        fit = eg.fit_seiqrdp(given, population=1e7, restore=False, starts=4, draws=40, days=90)
        final = fit.curves.query("quantity == 'deaths'").iloc[-1]
        hits.append(
            [
                *(covers(by_name(fit).loc[n], v) for n, v in RATES.items()),
                covers(final, flows["deaths"].sum()),
            ]
        )
    assert np.mean(hits) >= 0.85
    assert np.mean(hits, axis=0).min() >= 0.7


@pytest.fixture(scope="module")
def greek(greece):
    return eg.fit_seiqrdp(greece, start="2020-03-14", population=10_724_599)


def test_greece_as_an_independent_rerun(greek):
    table = by_name(greek)
    assert table["estimate"]["rmse"] <= 74
    assert table["estimate"][["alpha", "beta"]].tolist() == pytest.approx([0.099, 0.53], rel=0.03)
    assert str(table["date"]["peak_day"].date()) == "2020-04-14"
    july = greek.curves.set_index(["quantity", "date"])
    assert july["estimate"]["deaths", "2020-07-31"] == pytest.approx(200, rel=0.03)
    assert july["lower"]["cases", "2020-07-31"] > 0.95 * 2626
    assert len(greek.starts) == 10
    assert said(greek, "do not fix", "beta")
    assert said(greek, "its bound", "lambda0")


def test_the_second_wave_and_the_implied_factor(greek, greece):
    rt = greek.second_wave.set_index(["quantity", "date"])["estimate"]["rt", "2020-05-04"]
    assert rt == pytest.approx(by_name(greek)["estimate"]["r0"] / 3, rel=0.01)
    factor = greek.implied_under_reporting["factor"].iloc[-1]
    again = eg.fit_seiqrdp(
        greece, start="2020-03-14", population=10_724_599, under_reporting=factor, draws=20
    )
    assert abs(by_name(again)["estimate"]["peak_day"] - 39) <= 1


@pytest.mark.parametrize(
    ("dropped", "rates"), [(["deaths"], 6), (["recovered"], 6), (["deaths", "recovered"], 4)]
)
def test_seiqrdp_with_fewer_series(dropped, rates):
    flows = {name: new[:70] for name, new in simulated(np.random.default_rng(1)).items()}
    given = {
        name: 0 * new if name in dropped else new
        for name, new in flows.items()
        if name != "recovered" or name not in dropped
    }
    fit = eg.fit_seiqrdp(counts(**given), starts=3, draws=20)
    assert fit.table["parameter"].isin(RATES).sum() == rates
    assert fit.flag == ""


def test_refusals(greece):
    with pytest.raises(eg.InputError, match="among 1,000 people"):
        eg.fit_seiqrdp(greece, population=1000)
    with pytest.raises(eg.InputError, match="more than the people"):
        eg.fit_seir(greece, disease="covid-19", population=1000)
    with pytest.raises(eg.InputError, match="needs the IFR"):
        eg.fit_seir(greece, disease="covid-19", target="deaths")


def test_the_report_shows_a_model_only_where_it_fits(tmp_path):
    options = {"region": "Greece", "sections": ["fitted_models", "severity"]}
    assert {"seiqrdp", "severity"} <= set(
        eg.write_report(jhu("jhu-2020-05-04"), tmp_path, **options).tables
    )
    assert (
        "waves" in eg.write_report(jhu("jhu-final"), tmp_path, **options).left_out["Fitted models"]
    )


def test_seir_does_not_call_a_reduced_r_r0(expected):
    fit = eg.fit_seir(
        daily(np.round(expected)).between(START + 50),
        serial_interval="gamma:6.5,4.4",
        delay=DELAY,
        events=eg.Events((eg.Event((START + 30).item(), "Lockdown"),)),
    )
    assert "R at the start is 0.7" in fit.summary()


def test_the_fitted_model_keeps_imports_that_the_data_mark():
    fit = eg.fit_seir(daily([15] * 50, [10] * 50), disease="covid-19", events=eg.Events())
    again = eg.simulate(fit.model).table.query("quantity == 'new_infections'")["estimate"]
    assert again.tolist() == pytest.approx(
        fit.curves.query("quantity == 'new_infections'")["estimate"].tolist(), 1e-4
    )
