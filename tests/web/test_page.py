"""The page in headless Chromium, under a real pointer and keyboard."""
import re
import unittest

from browser import CHROMIUM, Browser
from harness import DEADLOCK, RUN_TIME_ERROR
from pictures import DEADLOCKED, GATE, LONG, MARKUP, TraceTest

CONTROL = 2


@unittest.skipUnless(CHROMIUM, "chromium is not on PATH")
class Page(TraceTest):
    @classmethod
    def setUpClass(cls):
        cls.browser = Browser()
        cls.addClassCleanup(cls.browser.close)

    def tearDown(self):
        self.assertEqual(self.browser.seen("Runtime.exceptionThrown"), [])
        requests = self.browser.seen("Network.requestWillBeSent")
        self.assertEqual([each["request"]["url"] for each in requests],
                         [(self.folder / "t.html").as_uri()])

    def open(self, source, **options):
        picture = self.picture(source, **options)
        self.browser.open(self.folder / "t.html")
        return picture

    def text(self, selector):
        return self.browser.value(f"document.querySelector('{selector}').innerText")

    def place(self, row, step):
        """Brings a step into view, and returns a point of the canvas that is on its bar."""
        return self.browser.value(f"""
            goTo({step}); drawNow();
            [chart.x({step}) + 4, chart.y(chart.rows.find(row => row.name === '{row}')) + 11]""")

    def tip(self, row, step):
        x, y = self.place(row, step)
        top = self.browser.value("chart.canvas.getBoundingClientRect().top")
        self.browser.mouse("Moved", x, top + y)
        return self.text("#tip")

    def colour(self, row, step):
        x, y = self.place(row, step)
        return self.browser.value(
            f"[...chart.canvas.getContext('2d').getImageData({x}, {y}, 1, 1).data.slice(0, 3)]")

    def test_hovering_shows_the_source_and_who_holds_and_waits(self):
        signal = self.open(GATE % ("", "Open.qsignal")).of("signal")[0]
        source = "procedure *Lift; begin Open.qsignal end;"
        self.assertEqual(self.colour("Keeper", signal.start), [0xb8, 0x78, 0x0a])
        tip = self.tip("Keeper", signal.start)
        self.assertIn("Keeper signals Gate.Open", tip)
        self.assertIn(f"5 | {source}", tip)
        self.assertEqual(self.text("#source .current").strip(), source)
        self.assertIn(f"Keeper signals {signal.other}", self.text("#moment"))
        tip = self.tip("Gate", signal.start)
        self.assertIn("Gate is held by Keeper", tip)
        self.assertIn("Walker(2) waits on condition Gate.Open", tip)
        self.browser.press("ArrowRight")
        self.assertIn(f"Gate is held by {signal.other}", self.text("#moment"))
        self.assertIn("Keeper waits to get back monitor Gate", self.text("#moment"))
        self.assertTrue(self.browser.value("byId('omitted').hidden"))

    def test_a_deadlock_is_told_and_drawn_in_red(self):
        picture = self.open(DEADLOCKED, status=DEADLOCK)
        self.assertEqual(self.text("#outcome"), "deadlock")
        self.assertIn("Waiter(1) at p.cln:4 waits on semaphore Never[1]", self.text("#marks"))
        self.assertEqual(self.text("#source .hazard"), "begin wait(Never[I]) end;")
        red, green, blue = self.colour("Waiter(1)", picture.facts["steps"])
        self.assertGreater(red, max(green, blue) + 20)

    def test_processes_of_one_name_are_told_apart(self):
        self.open("program P; procedure A; begin end; procedure B; begin end;"
                  "begin cobegin A; B; A coend end.")
        self.assertEqual(self.browser.value("chart.rows.map(row => row.name)"),
                         ["the main program", "A #1", "B", "A #3"])

    def test_the_users_text_stays_text(self):
        line = f"begin write('{MARKUP}', 255$); assert(0 = 1) end."
        name = "<img src=x>&lt;.cln"
        picture = self.open(f"program P;\n{line}", name=name, status=RUN_TIME_ERROR)
        (step,) = [each for each in picture.of("sync") if each.text.startswith("prints")]
        self.assertIn(f"prints '{MARKUP}\ufffd'", self.tip("the main program", step.start))
        self.assertEqual(self.browser.value("document.title"), f"{name}: Peal trace")
        self.assertEqual(self.text("#source div + div"), line)
        self.assertIn(line, self.text("#marks"))
        self.assertEqual(self.browser.value("[document.scripts.length, document.images.length]"),
                         [2, 0])

    def test_a_line_of_a_unit_is_not_that_of_the_program(self):
        line = "procedure Stop; begin Light := Green; wait(Never) end; end."
        self.program(f"unit Lights; var Light: (Red, Green); Never;\n{line}", "lights.cln")
        picture = self.open("program P; uses Lights; procedure Look; begin write(Light) end;\n"
                            "begin cobegin Stop; Look coend end.",
                            status=DEADLOCK)
        self.assertEqual(self.text("#source div + h2"), "lights.cln")
        step = picture.of("write")[0]
        tip = self.tip("Stop", step.start)
        self.assertIn(f"lights.cln:2 | {line}", tip)
        self.assertEqual(self.text("#source .current"), line)
        self.assertIn(f"Step {step.start}, lights.cln:2", self.text("#moment"))
        self.assertIn("writes Light := Green", self.text("#moment"))

    def test_a_long_run_says_what_it_leaves_out_and_shows_both_ends(self):
        picture = self.open(LONG)
        gap = re.fullmatch(r"This picture leaves out [\d,]+ events, "
                           r"among them steps 4,000 to ([\d,]+)\.", self.text("#omitted"))
        (last,) = [each for each in picture.of("sync") if each.text.startswith("prints")]
        self.assertIn("prints 'over\\n'", self.tip("the main program", last.start))
        self.place("Player(0)", 3999)
        for key, step in ("ArrowRight", int(gap[1].replace(",", "")) + 1), ("ArrowLeft", 3999):
            self.browser.press(key)
            self.assertIn(f"Step {step:,},", self.text("#moment"))
        self.browser.press("0")
        self.assertTrue(self.browser.value("drawNow(); chart.from <= 0 && chart.to > trace.steps"))

    def test_dragging_pans_and_the_wheel_zooms_about_the_pointer(self):
        self.open(LONG)
        grabbed = self.browser.value("chart.stepAt(700)")
        self.browser.mouse("Pressed", 700, 400, button="left", buttons=1)
        self.browser.mouse("Moved", 300, 400, button="left", buttons=1)
        self.browser.mouse("Released", 300, 400, button="left")
        self.assertEqual(self.browser.value("chart.stepAt(300)"), grabbed)
        scale = self.browser.value("""
            window.wheeled = new Promise(done => addEventListener('wheel', () => done()));
            chart.scale""")
        self.browser.mouse("Wheel", 300, 400, deltaX=0, deltaY=-200, modifiers=CONTROL)
        self.assertGreater(self.browser.value("wheeled.then(() => chart.scale)"), scale)
        self.assertEqual(self.browser.value("chart.stepAt(300)"), grabbed)
