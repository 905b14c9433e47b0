"""A real Chromium, driven by its debugging protocol over a pipe."""

import base64
import json
import os
import re
import shutil
import subprocess
import time
import zlib
from contextlib import suppress
from itertools import product

CHROMIUM = os.name == "posix" and (shutil.which("chromium") or shutil.which("google-chrome"))
FLAGS = (
    "headless disable-gpu disable-quic no-first-run disable-background-networking "
    "disable-component-update disable-sync remote-debugging-pipe"
)
NAVIGATED = re.compile(
    "navigated|context was destroyed|Cannot find (default )?(execution )?context"
)
CODES = {"Enter": 13, " ": 32, "PageUp": 33, "PageDown": 34, "End": 35, "Home": 36}
CODES |= {"ArrowLeft": 37, "ArrowUp": 38, "ArrowRight": 39, "ArrowDown": 40, "r": 82}


def contents(path):
    """The data of an exported page, unpacked."""
    packed = path.read_text(encoding="utf-8").partition('type="text/plain">')[2].partition("<")[0]
    return json.loads(zlib.decompress(base64.b64decode(packed)))


def words_in(path):
    return "\n".join(piece for piece in contents(path)["pieces"] if isinstance(piece, str))


class Navigated(OSError):
    """The page went away while it was being asked."""


class Browser:
    def __init__(self, profile):
        flags = [f"--{flag}" for flag in FLAGS.split()] + ["--no-sandbox"] * (os.geteuid() == 0)
        on_its_pipes = ["sh", "-c", 'exec "$@" 3<&0 4>&1 <&- >/dev/null 2>&1', "sh"]
        command = [*on_its_pipes, CHROMIUM, *flags, f"--user-data-dir={profile}"]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.events, self._unread, self._session = [], b"", {}
        target = self.call("Target.createTarget", url="about:blank")
        self._session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in "Runtime", "Log", "Network":
            self.call(f"{domain}.enable")

    def close(self):
        self.process.stdin.close()  # at which it quits
        self.process.wait(30)
        self.process.stdout.close()

    def call(self, method, **params):
        message = {"id": 1, "method": method, "params": params, **self._session}
        self.process.stdin.write(json.dumps(message).encode() + b"\0")
        self.process.stdin.flush()
        while "id" not in (answer := self._read()):
            self.events.append(answer)
        if "error" in answer:
            raise (Navigated if NAVIGATED.search(answer["error"]["message"]) else OSError)(answer)
        return answer["result"]

    def open(self, path, width=1366, height=768, at="", **media):
        """`media` are features such as prefers_color_scheme="dark". Cuts are quicker to test."""
        media = {"prefers_reduced_motion": "reduce"} | media
        features = [{"name": name.replace("_", "-"), "value": it} for name, it in media.items()]
        self.call("Emulation.setEmulatedMedia", features=features)
        screen = {"width": width, "height": height, "mobile": width < 500}
        self.call("Emulation.setDeviceMetricsOverride", deviceScaleFactor=1, **screen)
        self.call("Page.navigate", url="about:blank")
        self.call("Page.navigate", url=path.as_uri() + at)
        self.wait_for(path.name)

    def reload(self):
        self.value("window.stale = true")
        self.call("Page.reload")
        self.wait_until("!window.stale")
        self.wait_for(".html")

    def wait_for(self, name):
        loaded = f"location.pathname.endsWith({name!r}) && document.readyState == 'complete'"
        loaded += " && !document.querySelector('[aria-busy]')"
        self.wait_until(loaded)

    def wait_until(self, script):
        deadline = time.monotonic() + 60
        while True:
            with suppress(Navigated):  # the next page is asked instead
                if self.value(script):
                    return
            assert time.monotonic() < deadline, f"never true: {script}"
            time.sleep(0.02)

    def value(self, script):
        answer = self.call("Runtime.evaluate", expression=script, returnByValue=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def text(self, selector):
        return self.value(f"document.querySelector({selector!r}).innerText").strip()

    def box(self, selector):
        return self.value(f"document.querySelector({selector!r}).getBoundingClientRect().toJSON()")

    def press(self, *keys, shift=False):
        for key in keys:
            event = {"key": key, "windowsVirtualKeyCode": CODES[key], "modifiers": 8 * shift}
            typed = {"Enter": "\r", " ": " "}.get(key, "")
            self.call("Input.dispatchKeyEvent", type="keyDown", text=typed, **event)
            self.call("Input.dispatchKeyEvent", type="keyUp", **event)

    def click(self, selector, across=0.5, times=1):
        self.value(f"document.querySelector({selector!r}).scrollIntoView({{block: 'center'}})")
        box = self.box(selector)
        at = {"x": box["x"] + across * box["width"], "y": box["y"] + box["height"] / 2}
        for count, kind in product(range(1, times + 1), ["mousePressed", "mouseReleased"]):
            self.call("Input.dispatchMouseEvent", type=kind, button="left", clickCount=count, **at)

    def type(self, selector, text):
        self.value(f"field = document.querySelector({selector!r}); field.focus(); field.select()")
        self.call("Input.insertText", text=text)

    def screenshot(self):
        return base64.b64decode(self.call("Page.captureScreenshot")["data"])

    def faults(self):
        """Errors in the page, and whatever it asked for other than a local file."""
        errors = ("Runtime.exceptionThrown", "Log.entryAdded")
        asked = (e["params"].get("request", {}).get("url", "data:") for e in self.events)
        foreign = [url for url in asked if not url.startswith(("data:", "file:"))]
        return foreign + [event for event in self.events if event["method"] in errors]

    def _read(self):
        while b"\0" not in self._unread:
            more = self.process.stdout.read1()
            assert more, "Chromium has ended"
            self._unread += more
        message, _, self._unread = self._unread.partition(b"\0")
        return json.loads(message)
