"""Serves build/site/ on loopback, and uses the page as a student does."""

import json
import threading
import time
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

from browser import Browser
from faultline_driver import build

PAGE = "build/site/index.html"


class _Files(SimpleHTTPRequestHandler):
    def send_header(self, keyword, value):
        if keyword == "Content-Length":
            self.server.sent.append((time.time(), int(value)))
        super().send_header(keyword, value)

    def log_message(self, *_):
        pass


@contextmanager
def served(tree=build.ROOT, sent=None):
    """Yields the site's address. It is below the server's root, as on a shared host.

    The list `sent` gets the time and the size of each answer.
    """
    folder = build.ensure(PAGE, tree).parent
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(_Files, directory=folder.parent)) as server:
        server.sent = [] if sent is None else sent
        server.handle_error = lambda *_: None  # a worker that is ended drops its connection
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/{folder.name}/"
        finally:
            server.shutdown()


class Visitor(Browser):
    def start(self, url):
        self.visit(url)
        self.wait_for("document.querySelector('#scenes a') !== null")

    def go(self, address):
        """Follows a link within the page."""
        self._change_address(lambda: self.evaluate(f"""
            location.hash === {json.dumps(address)} ? dispatchEvent(new Event("hashchange"))
                : location.hash = {json.dumps(address)}"""))

    def follow(self, text):
        """Presses a button or a link that leads to another address."""
        self._change_address(lambda: self.choose(text))

    def drop(self, path):
        def act():
            for kind in ("dragEnter", "dragOver", "drop"):
                self.call("Input.dispatchDragEvent", type=kind, x=5, y=5,
                          data={"items": [], "files": [str(path)], "dragOperationsMask": 1})
        self._change_address(act)

    def _change_address(self, act):
        self.evaluate("""window.hasMoved = false;
            addEventListener("hashchange", () => window.hasMoved = true, {once: true})""")
        act()
        self.wait_for("hasMoved")

    def fill(self, values):
        for name, value in values.items():
            self.evaluate(f"document.getElementById('{name}').value = {json.dumps(value)}")

    def until(self, script):
        """Waits for a condition, and fails as soon as the page shows an error."""
        self.wait_for(f"document.getElementById('error').textContent || Boolean({script})")
        assert not (error := self.text("#error")), error

    def error(self):
        return self.wait_for("document.getElementById('error').textContent")

    def tables(self):
        """Waits for the runs, and returns each one's rows."""
        self.until("document.getElementById('results').checkVisibility()")
        return self.evaluate("""[...document.querySelectorAll(".run")].map((run) =>
            [...run.querySelectorAll("tr")].map((row) =>
                [...row.cells].map((cell) => cell.textContent)))""")

    def wait_for_viewer(self):
        self.until("document.getElementById('position')?.textContent")

    def type(self, line):
        self.evaluate("document.querySelector('#terminal textarea').focus()")
        self.call("Input.insertText", text=line)
        for kind in ("keyDown", "keyUp"):
            self.call("Input.dispatchKeyEvent", type=kind, key="Enter", windowsVirtualKeyCode=13)

    def screen(self, pattern):
        """Waits until the terminal's text matches a regular expression, and returns the text."""
        text = r"""[...document.querySelectorAll(".xterm-rows > div")]
            .map((row) => row.textContent.replaceAll("\u00a0", " ").trimEnd()).join("\n").trim()"""
        self.until(f"new RegExp({json.dumps(pattern)}, 's').test({text})")
        return self.evaluate(text)
