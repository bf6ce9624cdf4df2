"""The command `search`: the method run on a live system."""

import signal
import sys
from argparse import ArgumentParser, Namespace
from collections import Counter

from anomaly_core import InputError, Scenario, Search, plan
from anomaly_core.common import checks, format_count, format_names
from anomaly_core.model import family_of
from anomaly_core.search import checked_reading
from anomaly_lab.cli import probe
from anomaly_lab.cli.inputs import about, add_policy, add_scenario, notify, scenario_of
from anomaly_lab.cli.output import Output, complain, harmless
from anomaly_lab.length_warning import length_warning

_MOST_FAILURES = 5  # in a row, for one component

Readings = dict[str, float | None]


def search_flags(sub: ArgumentParser) -> None:
    add_scenario(sub)
    add_policy(sub)
    sub.add_argument(
        "--probe",
        metavar="PROGRAM",
        help="run with a component's name as its one argument; prints one number "
        "(default: ask at the terminal)",
    )
    sub.add_argument(
        "--timeout", type=float, default=10, metavar="SECONDS", help="for one probe (default: 10)"
    )


def search(args: Namespace) -> Output:
    with about(args.file):
        scenario = scenario_of(args)
        running = Search(scenario, args.policy, args.seed)
        notify(args.file, filter(None, [length_warning(plan(scenario))]))
    source = _Terminal(scenario) if args.probe is None else _Program(scenario, args)
    status, before = 0, signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        while names := running.ask():
            running.tell(source.read(names, running.steps + 1))
            _announce(running, names)
            source.check()
    except KeyboardInterrupt:
        status = 130
        complain("Interrupted. This is what is known so far.")
    except EOFError:
        complain("The input ended. This is what is known so far.")
    except InputError as error:
        status = 2
        complain(f"anomaly-lab: {error}")
    finally:
        signal.signal(signal.SIGTERM, before)
    return _report(running, status)


def _announce(running: Search, probed: list[str]) -> None:
    """Each verdict as it falls, since a live search may take long to end."""
    if left := set(probed) - set(running.ask()):
        for name, verdict, *_ in running.decisions().itertuples(index=False):
            if name in left and verdict != "undecided":
                complain(f"{name} is {verdict}.")


def _report(running: Search, status: int) -> Output:
    table = running.decisions().assign(belief=running.beliefs([running.steps]).iloc[0].to_numpy())
    found, undecided = (
        table.loc[table["verdict"] == verdict, "name"].tolist()
        for verdict in ("abnormal", "undecided")
    )
    summary = f"Abnormal after {format_count(running.steps, 'step')}: {', '.join(found) or 'none'}."
    summary += f" Undecided: {format_names(undecided)}." * bool(undecided)
    data = {"decisions": table, "steps": running.steps, "finished": not undecided}
    return Output(data, [table, harmless(summary)], status)


class _Source:
    def __init__(self, scenario: Scenario) -> None:
        self._families = {c.name: family_of(c) for c in scenario.components}

    def reading_in(self, text: str, name: str) -> float:
        return checked_reading(self._families[name], name, probe.number_in(text))

    def check(self) -> None:
        """Raises `InputError` if there is no use in going on."""


class _Terminal(_Source):
    def read(self, names: list[str], step: int) -> Readings:
        if step == 1:
            complain("Type each reading, or nothing if there is none. Ctrl-C stops the search.")
        return {name: self._typed(name, step) for name in names}

    def _typed(self, name: str, step: int) -> float | None:
        while True:
            # Standard output is kept for the result.
            print(harmless(f"Step {step}, {name}: "), end="", file=sys.stderr, flush=True)
            if not (line := sys.stdin.readline()):
                raise EOFError
            try:
                return self.reading_in(line, name) if line.strip() else None
            except InputError as error:
                complain(f"{error} Try again.")


class _Program(_Source):
    def __init__(self, scenario: Scenario, args: Namespace) -> None:
        super().__init__(scenario)
        self._command = probe.command_for(args.probe)
        self._seconds = checks.number(args.timeout, "--timeout", 0.001, 86_400)
        self._failures = Counter[str]()

    def read(self, names: list[str], step: int) -> Readings:
        readings: Readings = {}
        answers = probe.run_probes(self._command, names, self._seconds)
        for name, answer in zip(names, answers, strict=True):
            try:
                if isinstance(answer, InputError):
                    raise answer
                readings[name] = self.reading_in(answer, name)
                del self._failures[name]
            except InputError as error:
                self._failures[name] += 1
                complain(f"Step {step}, {name}: no reading. {error}")
        return readings

    def check(self) -> None:
        for name, count in self._failures.items():
            if count >= _MOST_FAILURES:
                raise InputError(
                    f'The probe failed {count} times in a row for "{name}", so the search ends '
                    "here. Run it by hand with that name: it must print one number."
                )
