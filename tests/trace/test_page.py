"""The page in headless Chromium."""
import json
import os
import re
import shutil
import subprocess
import unittest
from pathlib import Path
from urllib.parse import unquote

from harness import DEADLINE, DEADLOCK, RUN_TIME_ERROR
from pictures import DEADLOCKED, GATE, LONG, MARKUP, Picture, TraceTest

CHROMIUM = shutil.which("chromium")
FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
         "--disable-background-networking", "--disable-component-update", "--window-size=1300,800",
         *(["--no-sandbox"] if os.geteuid() == 0 else [])]
PROBE = Path(__file__).with_name("probe.js").read_text()


@unittest.skipUnless(CHROMIUM, "chromium is not on PATH")
class Page(TraceTest):
    def look(self, page, **expressions):
        """Opens the page, and returns the value of each JavaScript expression, taken in order."""
        members = ", ".join(f"{name}: {code}" for name, code in expressions.items())
        probed = self.folder / "probed.html"
        probed.write_text(f"{page}<script>{PROBE} report(() => ({{{members}}}))</script>",
                          encoding="utf-8")
        browser = subprocess.run(
            [CHROMIUM, *FLAGS, f"--user-data-dir={self.folder}/profile", "--enable-logging=stderr",
             "--dump-dom", probed.as_uri()],
            capture_output=True, text=True, errors="replace", timeout=DEADLINE, check=True)
        self.assertNotIn(":CONSOLE", browser.stderr)
        seen = json.loads(unquote(re.search(r'<body data-seen="([^"]*)"', browser.stdout)[1]))
        self.assertIsNone(seen.get("error"))
        return seen

    def test_hovering_shows_the_source_and_who_holds_and_waits(self):
        page = self.trace(GATE % ("", "Open.qsignal"))
        signal = Picture(page).of("signal")[0]
        seen = self.look(page, step=f"tipAt('Keeper', {signal.start})",
                         line="text('#source .current')", moment="text('#moment')",
                         monitor=f"tipAt('Gate', {signal.start})",
                         colour=f"colourAt('Keeper', {signal.start})",
                         next="(press('ArrowRight'), text('#moment'))",
                         omitted="byId('omitted').hidden")
        source = "procedure *Lift; begin Open.qsignal end;"
        self.assertIn("Keeper signals Gate.Open", seen["step"])
        self.assertIn(f"5 | {source}", seen["step"])
        self.assertEqual(seen["line"].strip(), source)
        self.assertIn(f"Keeper signals {signal.other}", seen["moment"])
        self.assertIn("Gate is held by Keeper", seen["monitor"])
        self.assertIn("Walker(2) waits on condition Gate.Open", seen["monitor"])
        self.assertEqual(seen["colour"], [0xb8, 0x78, 0x0a])
        self.assertIn(f"Gate is held by {signal.other}", seen["next"])
        self.assertTrue(seen["omitted"])

    def test_a_deadlock_is_told_and_drawn_in_red(self):
        seen = self.look(self.trace(DEADLOCKED, status=DEADLOCK), outcome="text('#outcome')",
                         marks="text('#marks')", line="text('#source .hazard')",
                         colour="colourAt('Waiter(1)', trace.steps)")
        self.assertEqual(seen["outcome"], "deadlock")
        self.assertIn("Waiter(1) at p.cln:4 waits on semaphore Never[1]", seen["marks"])
        self.assertEqual(seen["line"], "begin wait(Never[I]) end;")
        red, green, blue = seen["colour"]
        self.assertGreater(red, max(green, blue) + 20)

    def test_the_users_text_stays_text(self):
        line = f"begin write('{MARKUP}', 255$); assert(0 = 1) end."
        name = "<img src=x>&lt;.cln"
        page = self.trace(f"program P;\n{line}", name=name, status=RUN_TIME_ERROR)
        (step,) = [each for each in Picture(page).of("sync") if each.text.startswith("prints")]
        seen = self.look(page, tip=f"tipAt('the main program', {step.start})",
                         title="document.title", line="text('#source div + div')",
                         marks="text('#marks')",
                         elements="[...document.querySelectorAll('img, script')].length")
        self.assertIn(f"prints '{MARKUP}\ufffd'", seen["tip"])
        self.assertEqual(seen["title"], f"{name}: Peal trace")
        self.assertEqual(seen["line"], line)
        self.assertIn(line, seen["marks"])
        self.assertEqual(seen["elements"], 3)  # the data, the page's script and the probe

    def test_a_long_run_says_what_it_leaves_out_and_shows_both_ends(self):
        page = self.trace(LONG)
        (last,) = [each for each in Picture(page).of("sync") if each.text.startswith("prints")]
        seen = self.look(page, omitted="text('#omitted')",
                         last=f"tipAt('the main program', {last.start})",
                         across="(goTo(3999), press('ArrowRight'), chart.cursor)",
                         back="(press('ArrowLeft'), chart.cursor)",
                         whole="(press('0'), drawNow(), chart.from <= 0 && chart.to > trace.steps)")
        gap = re.fullmatch(r"This picture leaves out [\d,]+ events, "
                           r"among them steps 4,000 to ([\d,]+)\.", seen["omitted"])
        self.assertEqual(seen["across"], int(gap[1].replace(",", "")) + 1)
        self.assertEqual(seen["back"], 3999)
        self.assertIn("prints 'over\\n'", seen["last"])
        self.assertTrue(seen["whole"])
