"""The trace as a file: the Chrome format, and what happens when it is hard to write."""
import json
import os
import signal
from collections import Counter

from harness import DEADLOCK, HELLO, USAGE
from pictures import DEADLOCKED, GATE, LONG, Picture, TraceTest


class ChromeFormat(TraceTest):
    def events(self, source, **options):
        return json.loads(self.trace(source, to="t.json", **options))["traceEvents"]

    def test_tracks_are_named_and_flows_join_them(self):
        events = self.events(GATE % ("", "Open.qsignal"))
        names = {e["tid"]: e["args"]["name"] for e in events if e["name"] == "thread_name"}
        self.assertCountEqual(names.values(),
                              ["the main program", "Walker(1)", "Walker(2)", "Keeper", "Gate"])
        ends = Counter((e["name"], e["ph"], names[e["tid"]]) for e in events if e["ph"] in "sf")
        self.assertEqual(ends["signal", "s", "Keeper"], 2)
        self.assertEqual(ends["signal", "f", "Walker(1)"], 1)
        self.assertIn("Keeper", [e["name"] for e in events
                                 if e["ph"] == "X" and names[e["tid"]] == "Gate"])
        for first, last in "sf", "be":
            ids = [sorted(e["id"] for e in events if e["ph"] == phase) for phase in (first, last)]
            self.assertEqual(ids[0], ids[1])
            self.assertTrue(ids[0])

    def test_each_flow_starts_and_ends_in_a_slice(self):
        events = self.events(GATE % ("signal continue", "Open.qsignalall"))
        slices = [e for e in events if e["ph"] == "X"]
        flows = [e for e in events if e["ph"] == "s" or e.get("bp") == "e"]
        self.assertTrue(flows)
        for flow in flows:
            around = [s for s in slices
                      if s["tid"] == flow["tid"] and s["ts"] < flow["ts"] < s["ts"] + s["dur"]]
            self.assertEqual(len(around), 1, flow)

    def test_hazards_and_omissions_are_instants(self):
        (hazard,) = [e for e in self.events(DEADLOCKED, status=DEADLOCK) if e["ph"] == "i"]
        self.assertIn("deadlock", hazard["args"]["note"])
        (notice,) = [e for e in self.events(LONG) if e["ph"] == "i"]
        self.assertEqual(notice["name"], "events left out")

    def test_bytes_that_are_not_utf8_are_replaced(self):
        events = self.events("program P; begin write(255$, 195$, 169$, 0$) end.",
                             name=os.fsdecode(b"\xff.cln"))
        self.assertIn("prints '\ufffdé\\x00'", [e["name"] for e in events])
        self.assertEqual(events[0]["args"]["name"], "\ufffd.cln")


class Files(TraceTest):
    def test_tracing_does_not_change_a_seeded_run(self):
        name = self.program("""
            program P;
            procedure Say(I); var K; begin for K := 1 to 20 do write(I) end;
            begin cobegin Say(1); Say(2); Say(3) coend end.
        """)
        self.assertEqual(self.peal("run", name, "--seed", 7, "--trace", "t.html"),
                         self.peal("run", name, "--seed", 7))

    def test_an_unwritable_path_is_reported_before_the_run(self):
        for path, why in ("no/t.html", "No such file"), (".", "Is a directory"):
            out, err = self.peal("run", self.program(HELLO), "--trace", path, status=USAGE)
            self.assertEqual(out, "")
            self.assertIn(f"peal: cannot write the trace to {path}: {why}", err)

    def test_the_program_is_not_overwritten(self):
        _, err = self.peal("run", self.program(HELLO, "p"), "--trace", "./p", status=USAGE)
        self.assertIn("that is the file being run", err)
        self.assertEqual((self.folder / "p").read_text(), HELLO)

    def test_a_full_disk_is_reported(self):
        out, err = self.peal("run", self.program(HELLO), "--trace", "/dev/full", status=USAGE)
        self.assertEqual(out, "hello\n")
        self.assertIn("No space left on device", err)

    def test_an_interrupted_run_leaves_its_trace(self):
        name = self.program("program P; begin writeln('begun'); repeat switch forever end.")
        process = self.start("run", name, "--trace", "t.html")
        self.read_until(process.stdout, "begun")
        process.send_signal(signal.SIGINT)
        self.finish(process, status=-signal.SIGINT)
        picture = Picture((self.folder / "t.html").read_text(encoding="utf-8"))
        self.assertEqual(picture.facts["outcome"], "interrupted")
        self.assertIn("prints 'begun\\n'", picture.texts("sync"))

    def test_a_terminal_does_not_colour_the_trace(self):
        user, program = self.terminal()
        self.peal("run", self.program(DEADLOCKED), "--trace", "t.html", stderr=program,
                  status=DEADLOCK)
        self.assertIn("\033[", self.read_until(user, "deadlock"))
        (mark,) = Picture((self.folder / "t.html").read_text(encoding="utf-8")).facts["marks"]
        self.assertTrue(mark["note"].startswith("p.cln: deadlock: no process"), mark)
