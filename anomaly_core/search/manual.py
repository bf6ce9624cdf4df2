"""A simulated search in which a person chooses every reading and gives every verdict."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy import special

from anomaly_core.common import InputError
from anomaly_core.model import Component, Scenario, family_of
from anomaly_core.search.run import Track, tracks_of
from anomaly_core.search.tracing import trace


@dataclass
class _Progress:
    """What has been seen of one component, and the verdict on it."""

    component: Component
    drawn: Track  # its hidden state, and the readings that the index order took
    rng: np.random.Generator  # for any readings beyond those
    readings: list[float] = field(default_factory=list)
    verdict: str = "undecided"
    stopping_time: int = 0


class ManualSearch:
    """A search with no policy and no stopping rule: the caller reads and declares as it likes.

    It has the hidden states of ``trace(scenario, seed=seed)``, and each component gives the same
    readings in the same order. A component that is read for longer than its SPRT was goes on with
    new readings from the same distribution. A reading takes one step, and a verdict takes no time.

    >>> from anomaly_core import preset
    >>> search = ManualSearch(preset("wald-misleads"), seed=34)
    >>> search.read("B")
    >>> search.declare("B", "abnormal")
    >>> search.steps, search.undecided
    (1, ['A'])
    """

    def __init__(self, scenario: Scenario, seed: int = 0) -> None:
        if (scenario.model, scenario.probes, scenario.test) != ("independent", 1, "sprt"):
            raise InputError("A manual search needs the independent model, one probe and the SPRT.")
        self.steps = 0
        tracks = tracks_of(trace(scenario, seed=seed))
        self._progress = {
            track.name: _Progress(component, track, np.random.default_rng([seed, position, 1]))
            for position, (component, track) in enumerate(
                zip(scenario.components, tracks, strict=True)
            )
        }

    @property
    def undecided(self) -> list[str]:
        """The names of the components that have no verdict yet."""
        return [name for name, known in self._progress.items() if known.verdict == "undecided"]

    def read(self, name: str) -> None:
        """Spend one step on a reading of this component."""
        known = self._undecided(name)
        component, taken = known.component, len(known.readings)
        if taken < len(known.drawn.observations):
            reading = known.drawn.observations[taken]
        else:
            theta = component.theta1 if known.drawn.abnormal else component.theta0
            reading = family_of(component).sample(known.rng, theta, (1,))[0]
        known.readings.append(float(reading))
        self.steps += 1

    def declare(self, name: str, verdict: str) -> None:
        """Give this component its final verdict, "normal" or "abnormal"."""
        if verdict not in ("normal", "abnormal"):
            raise InputError(f'The verdict must be "normal" or "abnormal", not "{verdict}".')
        known = self._undecided(name)
        known.verdict, known.stopping_time = verdict, self.steps

    def finish(self) -> None:
        """Test the undecided components with the SPRT, in the index order, from where they are."""
        for name in sorted(self.undecided, key=lambda name: self._progress[name].drawn.finish):
            known = self._progress[name]
            lower, upper = _boundaries(known)
            while lower < (evidence := _evidence(known.component, known.readings)) < upper:
                self.read(name)
            self.declare(name, "abnormal" if evidence >= upper else "normal")

    def table(self) -> pd.DataFrame:
        """Return the state of this search, with one row per component in input order.

        ``readings`` lists what was seen, ``evidence`` is the log-likelihood ratio, ``boundary`` is
        the pair of the SPRT's boundaries, and ``belief`` is the posterior probability of
        "abnormal". ``verdict`` and ``stopping_time`` say what was declared and when, and
        ``p_wrong`` is the posterior probability that the verdict is wrong. ``abnormal`` is the
        hidden state, ``wrong`` compares the verdict with it, and ``cost`` is c times the stopping
        time for an abnormal component.
        """
        return pd.DataFrame(
            _row(known, known.readings, known.verdict, known.stopping_time)
            for known in self._progress.values()
        )

    def index_table(self) -> pd.DataFrame:
        """Return the same table for the index order with the SPRT, on the same readings."""
        return pd.DataFrame(
            _row(known, known.drawn.observations.tolist(), known.drawn.verdict, known.drawn.finish)
            for known in self._progress.values()
        )

    def _undecided(self, name: str) -> _Progress:
        if name not in self.undecided:
            raise InputError(f'"{name}" is not one of the components that await a verdict.')
        return self._progress[name]


def _boundaries(known: _Progress) -> tuple[float, float]:
    return float(known.drawn.path.lower[0]), float(known.drawn.path.upper[0])


def _evidence(component: Component, readings: list[float]) -> float:
    gain, offset = family_of(component).log_ratio(component.theta1, component.theta0)
    return float(gain * sum(readings) - offset * len(readings))


def _row(known: _Progress, readings: list[float], verdict: str, time: int) -> dict[str, object]:
    component, abnormal = known.component, known.drawn.abnormal
    evidence = _evidence(component, readings)
    belief = float(special.expit(special.logit(component.prior) + evidence))
    return {
        "name": component.name,
        "readings": list(readings),
        "evidence": evidence,
        "boundary": _boundaries(known),
        "belief": belief,
        "verdict": verdict,
        "stopping_time": time,
        "p_wrong": {"normal": belief, "abnormal": 1 - belief}.get(verdict, np.nan),
        "abnormal": abnormal,
        "wrong": verdict == ("normal" if abnormal else "abnormal"),
        "cost": component.cost * time if abnormal else 0.0,
    }
