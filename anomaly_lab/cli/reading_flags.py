"""The flags that say how to read a table, and the reading of a log from one or several files."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import fields, replace

import pandas as pd

import anomaly_core as core
from anomaly_core.reading import Log
from anomaly_lab.cli.arguments import flag
from anomaly_lab.cli.output import print_notice


def add_reading(sub: ArgumentParser) -> None:
    """Add one flag for each field of `ReadOptions`."""
    group = sub.add_argument_group("reading a table (detected from the file unless given)")
    for option in fields(core.ReadOptions):
        choices = option.metadata.get("choices")
        group.add_argument(flag(option.name), help=option.metadata["help"], choices=choices)


def add_log_files(sub: ArgumentParser) -> None:
    """Add the log's files, as `args.files`, and the flags that say how to read them."""
    sub.add_argument(
        "files",
        nargs="+",
        metavar="LOG",
        help="text, xlsx, JSON, Parquet, gzip or zip; several files are joined on time",
    )
    add_reading(sub)


def options_of(args: Namespace) -> core.ReadOptions:
    """The reading options that the flags give."""
    return core.ReadOptions(**{f.name: getattr(args, f.name) for f in fields(core.ReadOptions)})


def log_name(args: Namespace) -> str | None:
    """The path to put before messages about the log, or None if it has several files."""
    return args.files[0] if len(args.files) == 1 else None


def log_of(args: Namespace) -> Log:
    """Read the log from its files, and print the reader's notices."""
    with about(log_name(args)):
        log = core.read_log(log_name(args) or args.files, options_of(args))
    notify(log_name(args), log.notices)
    return log


def labels_of(args: Namespace, log: Log) -> pd.DataFrame:
    """Read the file of labels, `args.labels`, with the flags that are not about the log's shape."""
    unset = ["sheet", "header_line", "skip_lines", "columns", "name_columns"]
    if args.count_every:
        unset.append("time_column")
    with about(args.labels):
        return core.read_labels(args.labels, log, replace(options_of(args), **dict.fromkeys(unset)))


@contextmanager
def about(path: str | None) -> Iterator[None]:
    """Put the file's name, if there is one, before the message of any `InputError` raised."""
    try:
        yield
    except core.InputError as error:
        raise core.InputError(_with_path(path, str(error)), error.option) from None


def notify(path: str | None, notices: Iterable[str]) -> None:
    """Print notices about a file to standard error."""
    for notice in notices:
        print_notice(_with_path(path, notice))


def _with_path(path: str | None, message: str) -> str:
    return message if path is None else f"{path}: {message}"
