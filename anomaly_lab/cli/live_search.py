"""The command `search`, which runs one search on a live system."""

import time
from argparse import ArgumentParser, Namespace

from anomaly_core import InputError, Search, plan
from anomaly_core.common import format_count, format_names
from anomaly_lab.cli.output import Output, escape_controls, print_notice
from anomaly_lab.cli.reading_flags import about, notify
from anomaly_lab.cli.reading_sources import Keyboard, ProbeProgram, Readings, ReadingSource
from anomaly_lab.cli.scenario_flags import add_policy, add_scenario, scenario_of
from anomaly_lab.cli.stop_signals import INTERRUPTED, StopSignals
from anomaly_lab.plan_warnings import plan_warnings

_QUICK_FORECAST = 0.05  # seconds
_FORECAST_SHARE = 0.2  # the most of the search's time that slower forecasts may take


def search_flags(parser: ArgumentParser) -> None:
    """Add the flags of `search`."""
    add_scenario(parser)
    add_policy(parser)
    parser.add_argument(
        "--probe",
        metavar="PROGRAM",
        help="a program that takes a component's name as its one argument and prints one number "
        "(default: ask at the terminal)",
    )
    parser.add_argument(
        "--timeout",
        type=float,
        default=10,
        metavar="SECONDS",
        help="how long one call of the program may take (default: 10)",
    )


def search(args: Namespace) -> Output:
    """Run the search until it ends or is stopped, and return what is known by then."""
    with about(args.file):
        scenario = scenario_of(args)
        running = Search(scenario, args.policy, args.seed)
        notify(args.file, plan_warnings(plan(scenario)))
    source: ReadingSource
    if args.probe is None:
        source = Keyboard(scenario)
    else:
        source = ProbeProgram(scenario, args.probe, args.timeout)
    with StopSignals() as signals:
        status = _run(running, source, signals)
        return _result(running, status)


class _TimeLeft:
    """The expected time left. A forecast that is slow to work out is given only now and then."""

    def __init__(self, running: Search) -> None:
        self._running, self._due = running, 0.0

    def sentence(self) -> str:
        """Return the sentence to append to a step's report, or "" if none is due."""
        if not self._running.ask() or (started := time.monotonic()) < self._due:
            return ""
        steps = max(1, round(self._running.time_left().value))
        if (spent := time.monotonic() - started) > _QUICK_FORECAST:
            self._due = started + spent / _FORECAST_SHARE
        return f" Expected time left: about {format_count(steps, 'step')}."


def _run(running: Search, source: ReadingSource, signals: StopSignals) -> int:
    """Feed the search with readings, and return the exit status."""
    time_left = _TimeLeft(running)
    try:
        while names := running.ask():
            with signals.interruptible():
                readings = source.read(names, running.steps + 1)
            running.tell(readings)
            _report_step(running, readings, time_left.sentence())
            source.check()
    except KeyboardInterrupt:
        print_notice("Interrupted. This is what is known so far.")
        return signals.status or INTERRUPTED
    except EOFError:
        print_notice("The input ended. This is what is known so far.")
        return signals.status
    except InputError as error:
        print_notice(f"anomaly-lab: {error}")
        return 2
    return 0


def _report_step(running: Search, readings: Readings, time_left: str) -> None:
    """Show the readings as they were understood, so that a mistake is seen, and any verdicts."""
    taken = [f"{name} = {value:.10g}" for name, value in readings.items() if value is not None]
    if taken:
        print_notice(f"Step {running.steps}: {', '.join(taken)}.{time_left}")
    if finished := set(readings) - set(running.ask()):
        for name, verdict, *_ in running.decisions().itertuples(index=False):
            if name in finished and verdict != "undecided":
                print_notice(f"{name} is {verdict}.")


def _result(running: Search, status: int) -> Output:
    readings = running.events()[["time", "name", "observation"]]
    readings.columns = ["step", "name", "reading"]
    decisions = running.decisions()
    decisions["belief"] = running.beliefs([running.steps]).iloc[0].to_numpy()
    decisions["mean_reading"] = decisions["name"].map(readings.groupby("name")["reading"].mean())
    abnormal, undecided = (
        decisions.loc[decisions["verdict"] == verdict, "name"].tolist()
        for verdict in ("abnormal", "undecided")
    )
    steps = format_count(running.steps, "step")
    summary = f"Abnormal after {steps}: {', '.join(abnormal) or 'none'}."
    if undecided:
        summary += f" Undecided: {format_names(undecided)}."
    data = {
        "decisions": decisions,
        "steps": running.steps,
        "finished": not undecided,
        "readings": readings,
    }
    return Output(data, [decisions, escape_controls(summary)], status, unrepeatable=True)
