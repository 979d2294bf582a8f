"""One headless Chromium, driven through its DevTools pipe."""
import fcntl
import json
import os
import select
import shutil
import subprocess
import tempfile

from harness import DEADLINE

CHROMIUM = shutil.which("chromium")
FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
         "--disable-background-networking", "--disable-component-update", "--window-size=1300,800",
         "--remote-debugging-pipe", *(["--no-sandbox"] if os.geteuid() == 0 else [])]


def move_to_3_and_4(commands, replies):
    """Chromium expects its ends of the pipes there."""
    copies = [fcntl.fcntl(end, fcntl.F_DUPFD_CLOEXEC, 5) for end in (commands, replies)]
    for number, copy in enumerate(copies, 3):
        os.dup2(copy, number)


class Browser:
    def __init__(self):
        self.profile = tempfile.mkdtemp()
        its_commands, self.commands = os.pipe()
        self.replies, its_replies = os.pipe()
        self.process = subprocess.Popen(
            [CHROMIUM, *FLAGS, f"--user-data-dir={self.profile}", "about:blank"],
            stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, close_fds=False,
            preexec_fn=lambda: move_to_3_and_4(its_commands, its_replies))
        os.close(its_commands)
        os.close(its_replies)
        self.unread, self.events, self.session = b"", [], {}
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", **target, flatten=True)
        for domain in "Page", "Runtime", "Network":
            self.call(f"{domain}.enable")

    def close(self):
        os.close(self.commands)  # which ends it
        self.process.wait(DEADLINE)
        os.close(self.replies)
        shutil.rmtree(self.profile, ignore_errors=True)  # its helpers may outlive it briefly

    def receive(self):
        while b"\0" not in self.unread:
            readable, _, _ = select.select([self.replies], [], [], DEADLINE)
            more = os.read(self.replies, 1 << 16) if readable else b""
            if not more:
                raise RuntimeError("Chromium does not answer")
            self.unread += more
        message, self.unread = self.unread.split(b"\0", 1)
        return json.loads(message)

    def call(self, method, **params):
        command = {"id": 1, "method": method, "params": params, **self.session}
        os.write(self.commands, json.dumps(command).encode() + b"\0")
        while "id" not in (message := self.receive()):
            self.events.append(message)
        if "error" in message or "exceptionDetails" in message["result"]:
            raise RuntimeError(message)
        return message["result"]

    def seen(self, method):
        """The events of that kind since the page was opened."""
        return [event["params"] for event in self.events if event["method"] == method]

    def open(self, path):
        self.events.clear()
        self.call("Page.navigate", url=path.as_uri())
        self.value("new Promise(done => document.readyState === 'complete' ? done()"
                   " : addEventListener('load', () => done()))")

    def value(self, expression):
        reply = self.call("Runtime.evaluate", expression=expression, returnByValue=True,
                          awaitPromise=True)
        return reply["result"].get("value")

    def mouse(self, action, x, y, **details):
        self.call("Input.dispatchMouseEvent", type=f"mouse{action}", x=x, y=y, **details)

    def press(self, key):
        self.call("Input.dispatchKeyEvent", type="keyDown", key=key)
