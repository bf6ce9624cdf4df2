"""The index of an unfinished test, from its posterior probability and its remaining length."""

import numpy as np
from scipy import special

from anomaly_core.common import Array
from anomaly_core.policies.problem import SearchProblem

CLEARLY_BETTER = 1 + 1e-9  # times an index; a probe does not move for a rounding error
_PATIENCE = 2.0  # the fall in LLR after which a probe has usually moved on
_LLR_DECIMALS = 8  # so that equal evidence ties, in whatever order it was added up
_LARGEST_LLR = 200  # keeps its exponential finite


class PosteriorIndex:
    """Gives the numerator and the denominator of the index at any log-likelihood ratio."""

    def __init__(self, problem: SearchProblem) -> None:
        self._problem, self._weights = problem, problem.weights
        self._odds = special.logit(problem.priors)
        self._drifts = np.array([test.llr_drifts for test in problem.tests]).T

    def __call__(self, k: int | Array, llr: Array) -> tuple[Array, Array]:
        """Return the cost of making component k wait one step, and the steps that it still needs.

        In the exclusive model, the cost leaves out the posterior's normalising constant. That is
        the same for all components, so it does not change their order.
        """
        problem, drifts, llr = self._problem, self._drifts, llr.round(_LLR_DECIMALS)
        samples = problem.ranking_samples
        # Wald's identity: evidence already gathered shortens the test by its amount over the drift.
        normal, abnormal = (np.maximum(1, samples[h][k] - llr / drifts[h][k]) for h in (0, 1))
        if not problem.switch_delay:
            # When leaving is free, a normal component keeps the probe only until it looks normal.
            normal = np.minimum(normal, 1 - _PATIENCE / drifts[0][k])
        if problem.exclusive:
            return self._weights[k] * np.exp(np.minimum(llr, _LARGEST_LLR)), normal
        belief = special.expit(self._odds[k] + llr)
        return belief * problem.costs[k], belief * abnormal + (1 - belief) * normal
