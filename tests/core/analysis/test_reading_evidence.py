import numpy as np
import pytest
from scipy import stats

from anomaly_core import InputError, preset
from anomaly_core.analysis.reading_evidence import reading_evidence


def test_the_step_is_the_log_of_the_ratio_of_the_two_probabilities():
    counts = np.arange(40)  # far into both tails of checkout's means, 2 and 3
    table = reading_evidence(preset("shop"), counts)
    np.testing.assert_allclose(table["p_normal"], stats.poisson.pmf(counts, 2))
    np.testing.assert_allclose(table["p_abnormal"], stats.poisson.pmf(counts, 3))
    np.testing.assert_allclose(table["step"], np.log(table["p_abnormal"] / table["p_normal"]))


def test_continuous_readings_are_refused():
    with pytest.raises(InputError, match="no probability of its own"):
        reading_evidence(preset("sensors"), [20])
