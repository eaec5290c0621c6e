"""Headless Firefox, driven over WebDriver BiDi, which it speaks itself. Playwright needs a build of its own."""

import json
import shutil
import subprocess
from contextlib import closing, contextmanager, suppress
from itertools import count

import psutil
import websocket

from .servers import PATIENCE
from .view import until

PROGRAM = shutil.which("firefox-esr") or shutil.which("firefox")

# With no names to look up, it reaches only the loopback address that it is given.
_PREFERENCES = {
    "network.dns.disabled": True,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "datareporting.healthreport.uploadEnabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
    "toolkit.telemetry.enabled": False,
}


class FirefoxPage:
    """As much of Playwright's `Page` as `Lab` needs, and a mouse."""

    def __init__(self, socket):
        self._socket, self._serials = socket, count()
        self._call("session.new", capabilities={})
        self._context = self._call("browsingContext.create", type="tab")["context"]
        self._call(
            "browsingContext.setViewport", context=self._context, viewport={"width": 1366, "height": 768}
        )

    def _call(self, method, **params):
        serial = next(self._serials)
        self._socket.send(json.dumps({"id": serial, "method": method, "params": params}))
        while (reply := json.loads(self._socket.recv())).get("id") != serial:
            pass
        assert reply["type"] == "success", reply
        return reply["result"]

    def add_init_script(self, script):
        self._call("script.addPreloadScript", functionDeclaration=f"() => {{ {script} }}")

    def goto(self, url):
        self._call("browsingContext.navigate", context=self._context, url=url, wait="interactive")

    def evaluate(self, script, argument=None):
        expression = f"""(async (value) => JSON.stringify(
          (await (typeof value === "function" ? value({json.dumps(argument)}) : value)) ?? null
        ))({script})"""
        target = {"context": self._context}
        reply = self._call("script.evaluate", expression=expression, target=target, awaitPromise=True)
        assert reply["type"] == "success", reply["exceptionDetails"]["text"]
        return json.loads(reply["result"]["value"])

    def wait_for_function(self, script):
        until(lambda: self.evaluate(f"Boolean({script})"), script, PATIENCE)

    def drag(self, start, *stops):
        """With no stops, this is a click."""
        first, *moves = ({"type": "pointerMove", "x": round(x), "y": round(y)} for x, y in (start, *stops))
        down, up = ({"type": name, "button": 0} for name in ("pointerDown", "pointerUp"))
        mouse = {"type": "pointer", "id": "mouse", "actions": [first, down, *moves, up]}
        self._call("input.performActions", context=self._context, actions=[mouse])


@contextmanager
def firefox(profile):
    lines = [f"user_pref({json.dumps(name)}, {json.dumps(value)});" for name, value in _PREFERENCES.items()]
    (profile / "user.js").write_text("\n".join(lines))
    command = [PROGRAM, "--headless", "--no-remote", "--profile", profile, "--remote-debugging-port", "0"]
    browser = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    try:
        address = profile / "WebDriverBiDiServer.json"
        until(lambda: address.exists() and address.stat().st_size, "Firefox to start", PATIENCE)
        url = "ws://{ws_host}:{ws_port}/session".format(**json.loads(address.read_text()))
        with closing(websocket.create_connection(url, PATIENCE, suppress_origin=True)) as socket:
            yield FirefoxPage(socket)
    finally:
        for process in [*browser.children(recursive=True), browser]:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        browser.wait()
