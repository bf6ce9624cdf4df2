"""Where a live search gets its readings: from the keyboard, or from the user's probe program."""

import sys
from abc import ABC, abstractmethod
from collections import Counter

from anomaly_core import InputError, Scenario
from anomaly_core.common import checks
from anomaly_core.model import family_of
from anomaly_core.search import checked_reading
from anomaly_lab.cli import probe
from anomaly_lab.cli.output import print_notice
from anomaly_lab.cli.probe_output import number_in

_MAX_FAILURES_IN_A_ROW = 5  # for one component

Readings = dict[str, float | None]


class ReadingSource(ABC):
    """A source of readings for the components of a scenario."""

    def __init__(self, scenario: Scenario) -> None:
        self._families = {component.name: family_of(component) for component in scenario.components}

    @abstractmethod
    def read(self, names: list[str], step: int) -> Readings:
        """Return one reading for each name, or None where there is none in this step."""

    def check(self) -> None:  # noqa: B027 (most sources cannot break)
        """Raise `InputError` if the source is broken, so that the search should end."""

    def _parse(self, text: str, name: str) -> float:
        return checked_reading(self._families[name], name, number_in(text, name))


class Keyboard(ReadingSource):
    """Asks the user to type each reading. It raises `EOFError` when the input ends."""

    def read(self, names: list[str], step: int) -> Readings:
        if step == 1:
            print_notice("Type each reading, or nothing if there is none. Ctrl-C stops the search.")
        return {name: self._ask(name, step) for name in names}

    def _ask(self, name: str, step: int) -> float | None:
        while True:
            print_notice(f"Step {step}, {name}: ", end="")
            try:
                line = sys.stdin.readline()
            except OSError:  # the terminal is gone
                raise EOFError from None
            if not line:
                raise EOFError
            try:
                return self._parse(line, name) if line.strip() else None
            except InputError as error:
                print_notice(f"{error} Try again.")


class ProbeProgram(ReadingSource):
    """Runs the user's program for each reading. A call that fails is a missing reading."""

    def __init__(self, scenario: Scenario, program: str, timeout: float) -> None:
        super().__init__(scenario)
        probe.check_names(scenario.names)
        self._command = probe.command_for(program)
        self._timeout = checks.number(timeout, "--timeout", 0.001, 86_400)
        self._failures_in_a_row = Counter[str]()

    def read(self, names: list[str], step: int) -> Readings:
        readings: Readings = dict.fromkeys(names)
        outputs = probe.run_probes(self._command, names, self._timeout)
        for name, output in zip(names, outputs, strict=True):
            try:
                if isinstance(output, InputError):
                    raise output
                readings[name] = self._parse(output, name)
                del self._failures_in_a_row[name]
            except InputError as error:
                self._failures_in_a_row[name] += 1
                print_notice(f"Step {step}, {name}: no reading. {error}")
        return readings

    def check(self) -> None:
        for name, count in self._failures_in_a_row.items():
            if count >= _MAX_FAILURES_IN_A_ROW:
                raise InputError(
                    f'The probe failed {count} times in a row for "{name}", so the search ends '
                    "here. Run it by hand with that name: it must print one number."
                )
