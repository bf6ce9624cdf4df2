"""Run the benchmarks, all or those named, and print a Markdown table."""

import argparse

from benchmarks import (
    browser,
    classroom,
    exact,
    locating,
    logs,
    monte_carlo,
    root_causes,
    start_up,
    voting,
)

BENCHMARKS = {
    "simulation": monte_carlo.speed,
    "switching": monte_carlo.switching,
    "memory": monte_carlo.memory,
    "executors": monte_carlo.executors,
    "peer": exact.peer,
    "plans": exact.plans,
    "calibration": exact.calibration,
    "optimize": exact.best_design,
    "hard": exact.hard,
    "logs": logs.million,
    "locate": locating.thousand_columns,
    "watch": locating.watch,
    "accuracy": root_causes.accuracy,
    "quiet": root_causes.quiet_tables,
    "import": start_up.interpreter,
    "cold": start_up.cold_server,
    "redraw": browser.redraw,
    "playback": browser.playback,
    "classroom": classroom.thirty_users,
    "neighbours": classroom.neighbours,
    "hall": classroom.lecture_hall,
    "voting": voting.class_of_100,
}


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(BENCHMARKS))
    names = parser.parse_args().names or list(BENCHMARKS)
    if unknown := set(names) - set(BENCHMARKS):
        parser.error(f"there is no benchmark {min(unknown)}; choose from {', '.join(BENCHMARKS)}")
    print("| work | measured | target | met |\n|---|---|---|---|")
    for name in names:
        for row in BENCHMARKS[name]():
            met = {True: "yes", False: "**no**", None: ""}[row.met]
            print(f"| {row.work} | {row.measured} | {row.target} | {met} |", flush=True)


if __name__ == "__main__":
    main()
