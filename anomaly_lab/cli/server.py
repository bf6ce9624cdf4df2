"""Starting the dashboard. The port opens before the core is imported, which takes a second."""

import socket
import sys
import threading
from importlib import import_module

from anomaly_lab.paths import SITE


def serve(host: str | None, port: int | None) -> int:
    """Run the dashboard until it is stopped, and return the exit status.

    Streamlit reads its other settings from the `.streamlit` folder beside `app.py`.
    """
    if problem := _listening_problem(host or "127.0.0.1", port or 0):
        print(f"anomaly-lab: {problem}", file=sys.stderr)
        return 2
    from streamlit.web import cli  # slow to import, and the other commands do without it

    # Meanwhile the browser is busy loading Streamlit's own front end.
    threading.Thread(target=import_module, args=["anomaly_lab.preload"], daemon=True).start()
    given = {"--server.address": host, "--server.port": port}
    flags = [f"{flag}={value}" for flag, value in given.items() if value is not None]
    cli.main(["run", str(SITE / "app.py"), *flags], prog_name="streamlit")
    return 0


def _listening_problem(host: str, port: int) -> str | None:
    if not 0 <= port <= 65_535:
        return f"--port is {port:,}; it must be from 0 to 65,535."
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        socket.create_server((host, port), family=family).close()
    except (OSError, TypeError) as error:
        reason = str(getattr(error, "strerror", error)).partition(" (")[0]
        place = f"{host}{f':{port}' if port else ''}"
        return f"Cannot listen on {place}: {reason}. Choose another --port or --host."
    return None
