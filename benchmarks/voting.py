"""A class of 100 on one server: the cost of waiting, and whether every vote arrives in time."""

import asyncio
import json
import random
import re
import secrets
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import AsyncExitStack

import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.Element_pb2 import Element
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection

from benchmarks import rig
from benchmarks.client import open_socket
from benchmarks.measure import Row

_STUDENTS, _VOTING_SECONDS, _IDLE_SECONDS = 100, 10, 20
_CHOICES = "Under half as many", "A few fewer", "As many, or more"
_PATIENCE_SECONDS = 120


def class_of_100() -> Iterator[Row]:
    """100 students join, sit idle, and vote within ten seconds. Every fifth changes their vote."""
    with rig.serving() as server:
        yield from asyncio.run(_hold_class(server))


async def _hold_class(server: rig.Server) -> list[Row]:
    async with AsyncExitStack() as stack:

        async def visit(query: str) -> _Browser:
            browser = _Browser(await stack.enter_async_context(open_socket(server.url)), query)
            stack.callback(browser.close)
            await browser.send(BackMsg())
            await browser.wait_for("Your prediction")
            return browser

        lecturer = await visit("")
        polls_alone = lecturer.is_polling
        await lecturer.press("Start a class")
        code = (await lecturer.wait_for(r"class=(\w+)"))[1]
        students = await asyncio.gather(*(visit(f"class={code}") for _ in range(_STUDENTS)))
        await lecturer.wait_for(f">{_STUDENTS} joined")
        idle = await _share_of_core(server.pid)

        cast = await asyncio.gather(*map(_vote, students, range(_STUDENTS)))
        await lecturer.wait_for(f">{_STUDENTS} answers")
        delay = time.perf_counter() - max(moment for _, moment in cast)
        await asyncio.gather(*(s.wait_for(rf"\*\*{c}") for s, (c, _) in zip(students, cast)))  # noqa: B905

        await lecturer.press("Reveal the answer")
        revealed = time.perf_counter()
        await asyncio.gather(*(s.wait_for("were right|was wrong") for s in students))
        spread = time.perf_counter() - revealed
        shown = [int((await lecturer.wait_for(rf">{c}.*?<td>(\d+)"))[1]) for c in _CHOICES]

    votes = Counter(choice for choice, _ in cast)
    wrong = sum(abs(count - votes[choice]) for choice, count in zip(_CHOICES, shown, strict=True))
    return [
        Row("100 students, votes lost or counted twice", str(wrong), "none", not wrong),
        Row("100 students, last vote to full count", f"{delay:.1f} s", "at most 3 s", delay <= 3),
        Row("100 students, reveal to the last phone", f"{spread:.1f} s"),
        Row("An idle class of 100, share of one core", f"{idle:.0%}", "under 25%", idle < 0.25),
        Row(
            "Lessons outside a class, polling",
            "some" if polls_alone else "none",
            "none",
            not polls_alone,
        ),
    ]


async def _share_of_core(pid: int) -> float:
    process, started = psutil.Process(pid), time.perf_counter()
    before = sum(process.cpu_times()[:2])
    await asyncio.sleep(_IDLE_SECONDS)
    return float(sum(process.cpu_times()[:2]) - before) / (time.perf_counter() - started)


async def _vote(student: "_Browser", seat: int) -> tuple[str, float]:
    """Vote at a random moment, and return the final choice and when it was sent."""
    rng, started = random.Random(seat), time.perf_counter()
    for moment in sorted(rng.uniform(0, _VOTING_SECONDS) for _ in range(1 if seat % 5 else 2)):
        await asyncio.sleep(started + moment - time.perf_counter())
        await student.press(choice := rng.choice(_CHOICES))
    return choice, time.perf_counter()


class _Browser:
    """The Lessons page in a browser: it reports its stored key, and polls when it is told to."""

    def __init__(self, socket: ClientConnection, query: str) -> None:
        self._socket, self._query, self._key = socket, query, secrets.token_hex(32)
        self._texts: dict[tuple[int, ...], str] = {}  # by their place on the page
        self._buttons: dict[str, str] = {}  # the id of each, by its label
        self._key_asked_by = self._page_hash = ""
        self._timer: asyncio.Task[None] | None = None
        self._reader = asyncio.create_task(self._read())

    @property
    def is_polling(self) -> bool:
        return self._timer is not None

    async def send(self, message: BackMsg) -> None:
        message.rerun_script.page_name, message.rerun_script.query_string = "lessons", self._query
        message.rerun_script.page_script_hash = self._page_hash
        await self._socket.send(message.SerializeToString())

    async def press(self, label: str) -> None:
        message = BackMsg()
        message.rerun_script.widget_states.widgets.add(id=self._buttons[label], trigger_value=True)
        await self.send(message)

    async def wait_for(self, pattern: str) -> re.Match[str]:
        async with asyncio.timeout(_PATIENCE_SECONDS):
            while not (found := re.search(pattern, "\n".join(self._texts.values()))):
                if self._reader.done():
                    self._reader.result()  # raises the fault that ended it
                await asyncio.sleep(0.05)
        return found

    def close(self) -> None:
        self._reader.cancel()
        self._stop_polling()

    async def _read(self) -> None:
        texts: dict[tuple[int, ...], str] = {}
        while True:
            reply = ForwardMsg.FromString(await self._socket.recv(decode=False))
            if reply.HasField("new_session"):
                texts = {}
            elif reply.HasField("navigation"):
                self._page_hash = reply.navigation.page_script_hash
            elif reply.HasField("auto_rerun"):
                self._stop_polling()
                self._timer = asyncio.create_task(self._poll(reply))
            elif reply.HasField("page_info_changed"):
                self._query = reply.page_info_changed.query_string
            elif reply.HasField("delta"):
                texts[tuple(reply.metadata.delta_path)] = self._take(reply.delta.new_element)
            elif reply.HasField("script_finished"):
                is_whole_page = reply.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY
                self._texts = texts if is_whole_page else self._texts | texts
                await self._report_key()

    def _take(self, element: Element) -> str:
        if element.HasField("button"):
            self._buttons[element.button.label] = element.button.id
        elif element.bidi_component.component_name == "browser_storage":
            self._key_asked_by = element.bidi_component.id
        return element.markdown.body or element.html.body or element.alert.body

    async def _report_key(self) -> None:
        if self._key_asked_by:
            message, state = BackMsg(), json.dumps({"found": {"text": self._key}})
            message.rerun_script.widget_states.widgets.add(id=self._key_asked_by, json_value=state)
            self._key_asked_by = ""
            await self.send(message)

    async def _poll(self, request: ForwardMsg) -> None:
        while True:
            await asyncio.sleep(request.auto_rerun.interval)
            message = BackMsg()
            message.rerun_script.fragment_id = request.auto_rerun.fragment_id
            message.rerun_script.is_auto_rerun = True
            await self.send(message)

    def _stop_polling(self) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = None
