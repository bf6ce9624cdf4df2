"""Starting the dashboard."""

import socket

from anomaly_core import InputError
from anomaly_core.common import checks
from anomaly_lab.paths import SITE


def serve(host: str | None, port: int | None) -> None:
    """Streamlit reads every other setting from the .streamlit folder beside app.py."""
    from streamlit.web import cli  # slow to import, and the other commands do without it

    _check_address(host or "127.0.0.1", checks.whole(port or 0, "--port", 0, 65_535))
    given = {"--server.address": host, "--server.port": port}
    flags = [f"{flag}={value}" for flag, value in given.items() if value is not None]
    cli.main(["run", str(SITE / "app.py"), *flags], prog_name="streamlit")


def _check_address(host: str, port: int) -> None:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        socket.create_server((host, port), family=family).close()
    except (OSError, TypeError) as error:
        reason = str(getattr(error, "strerror", error)).partition(" (")[0]
        raise InputError(
            f"Cannot listen on {host}{f':{port}' if port else ''}: {reason}. "
            "Choose another --port or --host."
        ) from None
