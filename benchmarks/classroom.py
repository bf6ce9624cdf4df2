"""Thirty users on one server, each speaking Streamlit's protocol as a browser would."""

import asyncio
import math
import random
import re
import time
from collections.abc import Iterator
from dataclasses import replace
from statistics import median, quantiles
from urllib.parse import parse_qs

from streamlit.proto.Alert_pb2 import Alert
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.Slider_pb2 import Slider
from websockets import Subprotocol
from websockets.asyncio.client import ClientConnection, connect

from anomaly_core import Scenario, vary
from anomaly_core.model.parameters import PARAMETERS
from anomaly_core.model.presets import figure_1
from anomaly_core.storage.links import from_token, to_token
from benchmarks import rig
from benchmarks.measure import Row, megabytes

_USERS, _MOVES, _LESSONS = 30, 12, 3
_PAUSE = (2, 8)  # seconds between an answer and the next move
_OWNER = re.compile(rb"pupil\d+")
_PAGES = ("", "live_run", "compare_policies")
_SLIDERS = {"prior": (0.1, 0.9), "alpha": (1e-6, 0.1), "ratio": (1.3, 3)}


def thirty_users() -> Iterator[Row]:
    """A lesson is 30 new users, ten on each page, who each move a slider 12 times."""
    waits, faults, memory = [], [], []
    with rig.serving() as server:
        alone = [
            wait for seat in range(3) for wait in asyncio.run(_attend(server.url, seat, 0)).waits
        ]
        for lesson in range(_LESSONS):
            users = asyncio.run(_lesson(server.url, lesson))
            waits += [wait for user in users for wait in user.waits]
            faults += [fault for user in users for fault in user.faults]
            memory.append(megabytes(server.pid))
        faults += [line for line in server.log.read_text().splitlines() if "Traceback" in line]
    for name, figure in (("median", median), ("95th percentile", lambda w: quantiles(w, n=20)[-1])):
        many, one = figure(waits), figure(alone)
        measured = f"{many * 1e3:,.0f} ms / {one * 1e3:,.0f} ms = {many / one:.1f}"
        yield Row(f"30 users, {name} wait for an answer, against one user", measured)
    found = f"{len(faults)} in {len(waits):,} moves" + "".join(f"; {fault}" for fault in faults[:1])
    yield Row("30 users, errors or another user's state", found, "none", not faults)
    yield Row(
        "Server memory after each of three lessons",
        f"{', '.join(f'{size:.0f}' for size in memory)} MB",
        "bounded: the last adds under 10%",
        memory[-1] < 1.1 * memory[-2],
    )


class _User:
    def __init__(self, socket: ClientConnection, page: str, scenario: Scenario) -> None:
        self.socket, self.page, self.scenario = socket, page, scenario
        self.query = f"s={to_token(scenario)}"
        self.sliders: dict[str, Slider] = {}
        self.waits: list[float] = []
        self.faults: list[str] = []

    async def move(self, name: str, rng: random.Random) -> None:
        slider, (low, high) = self.sliders[PARAMETERS[name].label], _SLIDERS[name]
        step = rng.choice([step for step in slider.options if low <= float(step) <= high])
        self.scenario = vary(self.scenario, name, float(step))
        message, started = BackMsg(), time.perf_counter()
        moved = message.rerun_script.widget_states.widgets.add(id=slider.id)
        moved.string_array_value.data.append(step)
        await self.run(message)
        self.waits.append(time.perf_counter() - started)
        shown = from_token(parse_qs(self.query)["s"][0])
        settings = [[PARAMETERS[n].read(s) for n in _SLIDERS] for s in (shown, self.scenario)]
        if shown.names != self.scenario.names or not all(map(math.isclose, *settings)):
            self.faults.append("the address holds a scenario that is not this user's")

    async def run(self, message: BackMsg) -> None:
        message.rerun_script.page_name, message.rerun_script.query_string = self.page, self.query
        await self.socket.send(message.SerializeToString())
        owners = set()
        while True:
            reply = ForwardMsg.FromString(data := await self.socket.recv(decode=False))
            element = reply.delta.new_element
            owners |= set(_OWNER.findall(data))
            if reply.HasField("page_info_changed"):
                self.query = reply.page_info_changed.query_string
            elif element.HasField("slider"):
                self.sliders[element.slider.label] = element.slider
            elif element.HasField("exception") or element.alert.format == Alert.ERROR:
                self.faults.append(element.alert.body or "an exception")
            elif reply.HasField("script_finished"):
                break
        if owners != set(_OWNER.findall(self.scenario.names[0].encode())):
            self.faults.append("the page shows components that are not this user's")


async def _lesson(url: str, lesson: int) -> list[_User]:
    seats = range(lesson * _USERS, (lesson + 1) * _USERS)
    return await asyncio.gather(*(_attend(url, seat, 1) for seat in seats))


async def _attend(url: str, seat: int, patience: float) -> _User:
    """Each user's components have names and rates of their own, so no work is shared."""
    rng, scenario = random.Random(seat), vary(figure_1(20), "rates", (10, 100 + seat))
    parts = [replace(c, name=f"pupil{seat}-{k}") for k, c in enumerate(scenario.components)]
    address = url.replace("http", "ws") + "_stcore/stream"
    async with connect(address, subprotocols=[Subprotocol("streamlit")], proxy=None) as socket:
        user = _User(socket, _PAGES[seat % 3], Scenario(components=parts))
        await user.run(BackMsg())
        for _ in range(_MOVES):
            await asyncio.sleep(patience * rng.uniform(*_PAUSE))
            await user.move(rng.choice(list(_SLIDERS)), rng)
    return user
