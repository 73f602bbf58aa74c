"""What opening the SHAKE lesson costs: the wait for a picture, the kernel's processor time, and a class."""

import asyncio
import json
import re
import statistics
import time
import uuid

from playwright.sync_api import sync_playwright
from tornado import httpclient, websocket

from tests.benchmarks.verdict import at_most
from tests.browser import driver

LESSON, FIGURE = "voila/render/yokel_shake_study.ipynb", "bay_mud"
VISITS, VISITORS, CLASS = 5, 30, 60

# Notes when, on the page's own clock, the first picture is painted and the first figure is live.
STOPWATCH = """
window.times = {};
const look = () => document.querySelector(".sv-picture img")?.naturalWidth
    ? setTimeout(() => times.picture = performance.now()) : times.live || requestAnimationFrame(look);
requestAnimationFrame(look);
new MutationObserver(() => times.live ??= performance.now())
    .observe(document, {subtree: true, attributeFilter: ["data-revision"]});
"""


def seconds_used(process):
    return sum(process.cpu_times()[:2])


def visit(browser, server, page=LESSON):
    """Seconds to the first picture and the first live figure, and the kernel's CPU seconds by then."""
    lesson = driver.Lesson(browser, "about:blank")
    lesson.page.add_init_script(STOPWATCH)
    lesson.page.goto(f"{server.origin}/{page}")
    lesson.page.wait_for_function("times.live", polling=50)
    [kernel] = server.kernels()
    used, times = seconds_used(kernel), lesson.page.evaluate("times")
    lesson.close()
    driver.wait_until(lambda: not server.kernels())
    return times.get("picture", times["live"]) / 1000, times["live"] / 1000, used


def one_visitor():
    with sync_playwright() as playwright, driver.dashboards("--no-preheat") as server:
        browser = driver.launch(playwright)
        visits = [visit(browser, server) for _ in range(VISITS + 1)]
    picture, live, used = map(statistics.median, zip(*visits[1:], strict=True))
    print(f"First picture {picture:.2f} s, live figure {live:.2f} s: {at_most(picture / live, 0.2)}")
    print(f"The kernel has used {used:.2f} CPU s by then")


async def light_visit(origin):
    """Act as a browser does, up to the first figure's data. Returns the seconds, and the open socket."""
    start = time.perf_counter()
    client = httpclient.AsyncHTTPClient(max_clients=VISITORS)
    page = (await client.fetch(f"{origin}/{LESSON}", request_timeout=600)).body.decode()
    kernel = re.search(r'"kernelId": "([\w-]+)"', page)[1]
    address = f"{origin.replace('http', 'ws')}/api/kernels/{kernel}/channels?session_id={uuid.uuid4()}"
    socket = await websocket.websocket_connect(httpclient.HTTPRequest(address, request_timeout=600))

    def send(kind, metadata=None, **content):
        header = {"msg_id": str(uuid.uuid4()), "msg_type": kind, "session": kernel, "version": "5.3"}
        message = {"header": header, "parent_header": {}, "metadata": metadata or {}, "content": content}
        socket.write_message(json.dumps({**message, "channel": "shell"}))

    async def receive(wanted):
        while True:
            message = await socket.read_message()
            if isinstance(message, bytes):  # a count and the offsets of the parts; the first part is JSON
                message = message[int.from_bytes(message[4:8]) : int.from_bytes(message[8:12])].decode()
            if wanted in message:
                return json.loads(message)["content"]["data"]

    send("comm_open", {"version": "1.0.0"}, comm_id="control", target_name="jupyter.widget.control", data={})
    send("comm_msg", comm_id="control", data={"method": "request_states"})
    states = (await receive("update_states"))["states"]
    pane = next(key for key, model in states.items() if model["state"].get("name") == FIGURE)
    for request in ({"do": "load_bokeh", "id": "bokeh"}, {"do": "start"}):
        send("comm_msg", comm_id=pane, data={"method": "custom", "content": request})
    await receive('"scene"')
    return time.perf_counter() - start, socket


def a_class():
    async def arrive(server):
        before = seconds_used(server.process)
        visits = await asyncio.wait_for(
            asyncio.gather(*(light_visit(server.origin) for _ in range(VISITORS))), 600
        )
        waits, kernels = [seconds for seconds, _ in visits], server.kernels()
        used = sum(map(seconds_used, kernels)) / VISITORS
        serving = (seconds_used(server.process) - before) / VISITORS
        memory = sum(process.memory_full_info().pss for process in (server.process, *kernels)) / VISITORS
        print(f"{len(kernels)} visitors at once wait {min(waits):.0f} to {max(waits):.0f} s for a figure")
        print(f"Each costs {used:.2f} CPU s in a kernel, {serving:.2f} in the server, {memory / 1e6:.0f} MB")
        print(f"So {CLASS} need {CLASS * (used + serving):.0f} CPU s and {CLASS * memory / 1e9:.1f} GB")

    with driver.dashboards("--no-preheat") as server:
        asyncio.run(arrive(server))


def main():
    one_visitor()
    a_class()


if __name__ == "__main__":
    main()
