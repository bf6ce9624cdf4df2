"""The interface between a search and the test on one component."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from anomaly_core.common import Array
from anomaly_core.sequential.operating_characteristic import OperatingCharacteristic

ABNORMAL, UNDECIDED, NORMAL = 1, 0, -1
VERDICTS = {ABNORMAL: "abnormal", UNDECIDED: "undecided", NORMAL: "normal"}

# A statistic this close to a boundary is on it, whichever way its last digit was rounded.
TOUCH = 1e-9

Characteristics = tuple[OperatingCharacteristic, OperatingCharacteristic]  # under H0, under H1


class StatisticPath(NamedTuple):
    """A test's statistic after each reading, and the two boundaries at that reading."""

    statistic: Array
    lower: Array
    upper: Array


class StoppingRule(ABC):
    """All that a search needs of a test: when it stops, its verdict, and its evidence.

    A stopping rule need not have a probability model of the readings. `SequentialTest` adds one.
    A rule keeps no state of its own, so many runs and many users can share it. A caller gets a
    state from `initial_state`, and passes it through `advance` with each block of readings.
    """

    label: str = "Own test"
    memory: int = 1  # how many numbers `scan` carries for each run

    @abstractmethod
    def scan(self, observations: Array, n: Array, carried: Array) -> tuple[Array, Array]:
        """Judge the next few readings of many runs at once.

        Parameters
        ----------
        observations : numpy.ndarray
            The readings, with shape (steps, runs).
        n : numpy.ndarray
            The number of each step, counted from 1, with shape (steps, 1).
        carried : numpy.ndarray
            What the test remembers of earlier readings, with shape (memory, runs). It is all
            zeros in the first call, and afterwards whatever the previous call returned.

        Returns
        -------
        verdicts : numpy.ndarray
            The verdict after each reading, with shape (steps, runs): 1 for abnormal, −1 for
            normal and 0 to continue. Only a run's first nonzero verdict counts.
        carried : numpy.ndarray
            What to remember for the next call.
        """

    @abstractmethod
    def statistic_path(self, observations: Array) -> StatisticPath:
        """Return the statistic and the boundaries after each reading of one run, for charts.

        Parameters
        ----------
        observations : numpy.ndarray
            The readings of the run.

        Returns
        -------
        StatisticPath
            Three arrays: the `statistic`, the `lower` boundary and the `upper` boundary.
        """

    @abstractmethod
    def log_bayes_factors(self, observations: Array) -> Array:
        """Return the evidence after each reading of one run, from which beliefs are computed.

        Parameters
        ----------
        observations : numpy.ndarray
            The readings of the run.

        Returns
        -------
        numpy.ndarray
            The log Bayes factor of abnormal against normal.
        """

    @property
    @abstractmethod
    def characteristics(self) -> Characteristics:
        """The test's length and the chances of its verdicts, under H0 and under H1."""

    @property
    def textbook_sample_sizes(self) -> list[float]:
        """E[N|H0] and E[N|H1] by a closed formula, or from `characteristics` if there is none."""
        return [characteristic.expected_samples for characteristic in self.characteristics]

    @property
    def llr_drifts(self) -> tuple[float, float]:
        """The expected change of `current_llr` per reading, under H0 and under H1.

        Only the switching policy needs it.
        """
        raise NotImplementedError

    def current_llr(self, carried: Array, n: int) -> float:
        """Return the log-likelihood ratio of one run. Only the switching policy needs it.

        Parameters
        ----------
        carried : numpy.ndarray
            The state of one run, as `advance` returned it.
        n : int
            The number of readings so far.

        Returns
        -------
        float
            The log-likelihood ratio of abnormal against normal.
        """
        raise NotImplementedError

    def initial_state(self, runs: int = 1) -> Array:
        """Return the state before the first reading.

        Parameters
        ----------
        runs : int
            The number of runs.

        Returns
        -------
        numpy.ndarray
            One column for each run.
        """
        return np.zeros((self.memory, runs))

    def advance(self, observations: Array, n: Array, state: Array) -> tuple[Array, Array]:
        """Apply `scan`, and the cap on the test's length if there is one.

        Parameters
        ----------
        observations, n : numpy.ndarray
            As in `scan`.
        state : numpy.ndarray
            What `initial_state` or the previous call returned.

        Returns
        -------
        verdicts, state : numpy.ndarray
            As in `scan`.
        """
        return self.scan(observations, n, state)

    def forecast(self, readings: Array) -> Characteristics:
        """Describe the rest of a test that is still undecided.

        Parameters
        ----------
        readings : numpy.ndarray
            The readings so far.

        Returns
        -------
        tuple of OperatingCharacteristic
            The number of further readings and the chance of each verdict, under H0 and under H1.
        """
        raise NotImplementedError
