"""One user of the dashboard, speaking Streamlit's protocol as a browser would."""

import asyncio
import random
import re
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from urllib.parse import parse_qs, urlencode, urljoin
from urllib.request import ProxyHandler, Request, build_opener

from streamlit.proto.Alert_pb2 import Alert
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.Slider_pb2 import Slider
from websockets import Subprotocol
from websockets.asyncio.client import ClientConnection, connect

from anomaly_core import Scenario
from anomaly_core.model import PARAMETERS, slide
from anomaly_core.storage import from_token, to_token
from anomaly_lab.layout.frame import HEAD_START_SECONDS

_OWNER = re.compile(rb"pupil\d+")
_SLIDERS = {"prior": (0.1, 0.9), "alpha": (1e-6, 0.1), "ratio": (1.3, 3)}


class User:
    def __init__(self, url: str, socket: ClientConnection, page: str, scenario: Scenario) -> None:
        self.url, self.socket, self.page, self.scenario = url, socket, page, scenario
        self.query, self.session, self.uploader = "", "", ""
        self.sliders: dict[str, Slider] = {}
        self.waits: list[float] = []  # until the answer, which the new address follows
        self.full_waits: list[float] = []  # until the simulation and the controls have come too
        self._answered = 0.0
        self.faults: list[str] = []
        self.received = b""  # all the messages of the latest run
        self._held: tuple[str, Scenario] | None = None  # the slider in use, and what it found

    async def move(self, rng: random.Random) -> None:
        """Move one of three sliders to a random step, and record the wait for the answer."""
        name = rng.choice(list(_SLIDERS))
        slider, (low, high) = self.sliders[PARAMETERS[name].label], _SLIDERS[name]
        step = rng.choice([step for step in slider.options if low <= _value(step) <= high])
        handles = len(slider.default)
        message, started = BackMsg(), time.perf_counter()
        moved = message.rerun_script.widget_states.widgets.add(id=slider.id)
        moved.string_array_value.data.extend([step] * handles)
        if not self._held or self._held[0] != name:
            self._held = name, self.scenario
        self.scenario = slide(
            self._held[1], name, (_value(step),) * 2 if handles > 1 else _value(step)
        )
        await self.run(message)
        # Left in, the server's fixed pause would flatter every ratio of two waits.
        self.full_waits.append(time.perf_counter() - started - HEAD_START_SECONDS)
        if self._answered > started:  # a move to the same step changes nothing
            self.waits.append(self._answered - started)
        if from_token(parse_qs(self.query)["s"][0]) != self.scenario:
            self.faults.append("the address holds a scenario that is not this user's")

    async def upload(self, data: bytes) -> None:
        """Upload a file to the page's first uploader. The server's XSRF protection must be off."""
        message = BackMsg()
        request = message.file_urls_request
        request.request_id, request.session_id = "1", self.session
        request.file_names.append("log.csv")
        await self.socket.send(message.SerializeToString())
        while not (reply := await self._next()).HasField("file_urls_response"):
            pass
        urls, edge = reply.file_urls_response.file_urls[0], b"--edge"
        head = b'\r\nContent-Disposition: form-data; name="file"; filename="log.csv"\r\n\r\n'
        put = Request(
            urljoin(self.url, urls.upload_url),
            edge + head + data + b"\r\n" + edge + b"--\r\n",
            {"Content-Type": "multipart/form-data; boundary=edge"},
            method="PUT",
        )
        await asyncio.to_thread(build_opener(ProxyHandler({})).open, put)
        message = BackMsg()
        state = message.rerun_script.widget_states.widgets.add(id=self.uploader)
        state.file_uploader_state_value.uploaded_file_info.add(
            name="log.csv", size=len(data), file_id=urls.file_id, file_urls=urls
        )
        await self.run(message)

    async def run(self, message: BackMsg) -> None:
        message.rerun_script.page_name, message.rerun_script.query_string = self.page, self.query
        await self.socket.send(message.SerializeToString())
        self.uploader, self.received = "", b""
        while not (reply := await self._next()).HasField("script_finished"):
            element = reply.delta.new_element
            self.received += self._latest
            if reply.HasField("new_session"):
                self.session = reply.new_session.initialize.session_id
            elif reply.HasField("page_info_changed"):
                self.query = reply.page_info_changed.query_string
                self._answered = time.perf_counter()
            elif element.HasField("slider"):
                self.sliders[element.slider.label] = element.slider
            elif element.HasField("file_uploader"):
                self.uploader = self.uploader or element.file_uploader.id
            elif element.HasField("exception") or element.alert.format == Alert.ERROR:
                self.faults.append(element.alert.body or "an exception")
        if set(_OWNER.findall(self.received)) != set(
            _OWNER.findall(self.scenario.names[0].encode())
        ):
            self.faults.append("the page shows components that are not this user's")

    async def _next(self) -> ForwardMsg:
        self._latest: bytes = await self.socket.recv(decode=False)
        return ForwardMsg.FromString(self._latest)


def open_socket(url: str) -> connect:
    """Connect to the server at `url`, with no limit on a message's size and no pings."""
    return connect(
        url.replace("http", "ws") + "_stcore/stream",
        subprotocols=[Subprotocol("streamlit")],
        proxy=None,
        max_size=None,
        open_timeout=120,
        ping_interval=None,
    )


@asynccontextmanager
async def visiting(
    url: str, page: str, scenario: Scenario, view: dict[str, str] | None = None
) -> AsyncIterator[User]:
    """A user who has opened the link to this page and scenario, and seen the answer."""
    async with open_socket(url) as socket:
        user = User(url, socket, page, scenario)
        user.query = urlencode({"s": to_token(scenario), **(view or {})})
        await user.run(BackMsg())
        yield user


def _value(label: str) -> float:
    return float(label[:-1]) / 100 if label.endswith("%") else float(label)
