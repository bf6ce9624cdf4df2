import numpy as np
import pandas as pd
import pytest

from anomaly_core import InputError, backtest, fit


def noise(rows=4_000):
    return np.random.default_rng(0).normal(100, 5, rows)


def alarms(result):
    return result.alarms[["direction", "row"]].to_numpy().tolist()


def test_each_episode_raises_one_alarm_either_way(log_of):
    values = noise()
    values[1_500:1_560], values[2_800:2_830] = 0, 300
    result = backtest(log_of(a=values), baseline_rows=1_000)
    assert result.alarms["direction"].tolist() == ["down", "up"]
    assert result.alarms["since"].tolist() == [1_501, 2_801]
    assert (result.alarms["row"] - result.alarms["since"]).max() <= 2
    assert result.totals()["alarms"] == 2
    assert repr(result) == "<Backtest: 2 episodes in 1 components>"


@pytest.mark.parametrize(("scale", "shift"), [(1, 0), (1, 1e9), (1e-6, 0), (1, -150)])
def test_a_lasting_level_becomes_the_normal_one(log_of, scale, shift):
    values = noise()
    values[1_500:] += 100
    values[3_000:3_040] -= 60
    values[np.random.default_rng(1).random(4_000) < 0.1] = np.nan
    result = backtest(log_of(a=scale * values + shift), baseline_rows=1_000)
    assert result.alarms["direction"].tolist() == ["up", "down"]
    assert result.alarms["until"][0] < 1_700
    assert 3_001 < result.alarms["row"][1] < 3_010


def test_cycles_bursts_zeros_and_constants_raise_few_alarms(log_of, bursty):
    rng = np.random.default_rng(0)
    log = log_of(
        cycle=rng.poisson(100 * (1.2 + np.sin(np.arange(5_000) / 46))),
        bursts=bursty(0, 5_000),
        rare=rng.poisson(0.02, 5_000),
        flat=np.full(5_000, 1e9),
        zero=np.zeros(5_000),
        ended=np.append(noise(1_500), np.full(3_500, np.nan)),
        late=np.append(np.full(3_500, np.nan), noise(1_500)),
    )
    result = backtest(log, baseline_rows=1_500)
    assert len(result.alarms) <= 0.5 * 5 * 3.5
    assert not {"flat", "zero"} & set(result.alarms["name"])
    assert result.notices == ("Left out, with fewer than 10 readings in the baseline: late.",)


def test_an_alarm_counts_for_a_window_up_to_ten_rows_after_it(log_of):
    values = noise(1_400)
    values[1_100:1_110] = values[1_300:1_310] = 0
    log = log_of(a=values)
    first, second = backtest(log, baseline_rows=1_000).alarms["row"]
    labels = pd.DataFrame({"a": log.values.index.isin([first - 10, second - 11])}, log.values.index)
    result = backtest(log, baseline_rows=1_000, labels=labels)
    assert result.windows["delay"].tolist() == [10, pd.NA]
    assert result.totals()["false_alarms_per_1000_rows"] == 1_000 / 398


def test_with_a_ratio_a_run_of_abnormal_verdicts_is_one_episode(log_of):
    log = log_of(a=[95, 105] * 20 + [100, 300, 300, 300, 100, 300])
    result = fit(log, baseline_rows=(3, 40), ratio=3, family="poisson").backtest()
    assert alarms(result) == [["up", 42], ["up", 46]]
    assert result.notices == ("Rows 1 to 2 come before the baseline and are not watched.",)


@pytest.mark.parametrize(("rows", "named"), [(5, "too short"), (60, "shorten"), (61, "60 rows")])
def test_a_useless_baseline_is_named(log_of, rows, named):
    with pytest.raises(InputError, match=named):
        backtest(log_of(a=noise(60)), baseline_rows=rows)


@pytest.mark.parametrize("start", range(1_100, 1_150, 7))
def test_a_short_rise_is_seen_wherever_it_falls_and_a_second_is_a_new_alarm(log_of, start):
    values = noise(1_300)
    values[start : start + 4] = values[start + 10 : start + 14] = 500
    result = backtest(log_of(a=values), baseline_rows=1_000)
    assert result.alarms["since"].tolist() == [start + 1, start + 11]


def test_columns_watched_together_get_the_verdicts_they_get_alone(log_of, bursty):
    columns = {"a": bursty(1, 2_500), "b": noise(2_500) - 100, "c": bursty(2, 2_500, mean=0.5)}
    columns["a"][1_400:1_500] *= 9
    columns["b"][::3] = np.nan
    shares = []
    together = backtest(log_of(**columns), baseline_rows=500, progress=shares.append).decisions
    alone = [backtest(log_of(**{k: v}), baseline_rows=500).decisions for k, v in columns.items()]
    pd.testing.assert_frame_equal(together, pd.concat(alone, ignore_index=True))
    assert shares == sorted(shares)
    assert shares[-1] == 1
