"""Drives headless Chromium through its debugging pipe, with no network but loopback."""

import base64
import json
import os
import shutil
import signal
import subprocess
import time

import pytest

from harness import HANG_SECONDS

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
         "--disable-background-networking", "--disable-component-update", "--no-proxy-server",
         "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--remote-debugging-pipe"]


class Browser:
    """One tab. `requests` and `errors` are those of the page that was opened last."""

    def __init__(self, profile):
        program = shutil.which("chromium") or shutil.which("chromium-browser")
        if not program:
            pytest.skip("needs the package chromium")
        as_root = ["--no-sandbox"] if os.geteuid() == 0 else []

        # Chromium reads commands from descriptor 3 and answers on 4.
        self._process = subprocess.Popen(
            ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null', "sh", program, *FLAGS,
             *as_root, f"--user-data-dir={profile}", "about:blank"], stdin=subprocess.PIPE,
            stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, start_new_session=True)
        self._unread = b""
        self._session = {}
        self.requests, self.errors = [], []
        tab = self.call("Target.createTarget", url="about:blank")
        self._session = self.call("Target.attachToTarget", **tab, flatten=True)
        for domain in ("Page", "Runtime", "Network"):
            self.call(f"{domain}.enable")
        self.resize(1280, 720)

    def close(self):
        self._session = {}
        self._send("Browser.close", {})
        try:
            self._process.communicate(timeout=30)
        except subprocess.TimeoutExpired:
            os.killpg(self._process.pid, signal.SIGKILL)

    def watch_workers(self):
        """Adds the workers' requests to `requests`. A new worker then waits for the next call."""
        self.call("Target.setAutoAttach", autoAttach=True, waitForDebuggerOnStart=True,
                  flatten=True)

    def _send(self, method, parameters, **envelope):
        message = {"id": 1, "method": method, "params": parameters, **self._session, **envelope}
        self._process.stdin.write(json.dumps(message).encode() + b"\0")
        self._process.stdin.flush()

    def _receive(self):
        while b"\0" not in self._unread:
            data = self._process.stdout.read1()
            assert data, "Chromium has ended"
            self._unread += data
        text, _, self._unread = self._unread.partition(b"\0")
        message = json.loads(text)
        if message.get("method") == "Network.requestWillBeSent":
            self.requests.append(message["params"]["request"]["url"])
        elif message.get("method") == "Runtime.exceptionThrown":
            self.errors.append(message["params"]["exceptionDetails"])
        elif message.get("method") == "Target.attachedToTarget" and "sessionId" in message:
            for method in ("Network.enable", "Runtime.runIfWaitingForDebugger"):
                self._send(method, {}, id=2, sessionId=message["params"]["sessionId"])
        return message

    def call(self, method, **parameters):
        self._send(method, parameters)
        while (message := self._receive()).get("id") != 1:
            pass
        assert "error" not in message, message
        return message["result"]

    def resize(self, width, height):
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=height,
                  deviceScaleFactor=1, mobile=False)

    def visit(self, url):
        self.call("Page.navigate", url="about:blank")
        self.requests, self.errors = [], []
        self.call("Page.navigate", url=url)

    def wait_for(self, script):
        """Returns the script's first value that is true."""
        deadline = time.monotonic() + HANG_SECONDS
        while not (value := self.evaluate(script)):
            assert not self.errors
            assert time.monotonic() < deadline, (script, self.text("body"))
            time.sleep(0.05)
        return value

    def open(self, path, fragment=""):
        """Loads a viewer's page, and names its Viewer `viewer`."""
        self.visit(path.as_uri() + fragment)
        self.wait_for("typeof viewerReady === 'object'")
        self.evaluate("viewerReady.then((ready) => { window.viewer = ready; })")

    def evaluate(self, script):
        answer = self.call("Runtime.evaluate", expression=script, returnByValue=True,
                           awaitPromise=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def text(self, selector):
        return self.evaluate(f"document.querySelector({json.dumps(selector)}).innerText")

    def press(self, *keys):
        for key in keys:
            for kind in ("keyDown", "keyUp"):
                self.call("Input.dispatchKeyEvent", type=kind, key=key)

    def click(self, selector, across=0.5):
        """Clicks an element with the mouse, at a fraction of its width."""
        target = f"document.querySelector({json.dumps(selector)})"
        box = self.evaluate(f"{target}.scrollIntoView({{block: 'nearest'}}); "
                            f"{target}.getBoundingClientRect().toJSON()")
        for kind, buttons in (("mousePressed", 1), ("mouseReleased", 0)):
            self.call("Input.dispatchMouseEvent", type=kind, button="left", buttons=buttons,
                      clickCount=1, x=box["x"] + box["width"] * across,
                      y=box["y"] + box["height"] / 2)

    def choose(self, text):
        """Presses the visible button or link that has this text."""
        self.evaluate(f"""[...document.querySelectorAll("button, a")].find((each) =>
            each.checkVisibility() && each.textContent === {json.dumps(text)}).click()""")

    def screenshot(self):
        """Returns the window as a PNG file's bytes."""
        return base64.b64decode(self.call("Page.captureScreenshot")["data"])
