"""A search that is told to end still delivers its report."""
import json
import signal

from harness import PealTest

INCOMPLETE = 6
ENDINGS = signal.SIGINT, signal.SIGTERM, signal.SIGHUP
COUNTERS = """
    program Counters;
    var X, Lock;
    procedure Count; begin repeat wait(Lock); X := X + 1; signal(Lock) forever end;
    begin Lock := 1; cobegin Count; Count coend end."""


def heed_signals():
    for number in ENDINGS:
        signal.signal(number, signal.SIG_DFL)


class SignalTest(PealTest):
    def interrupt(self, number, *arguments):
        """Returns the status and the JSON of a search that gets the signal once it has begun."""
        user, screen = self.terminal()
        process = self.start(*arguments, self.program(COUNTERS), "--json", "--time", 1000,
                             stderr=screen, preexec_fn=heed_signals)
        self.read_until(user, "\033[K")
        process.send_signal(number)
        report = json.loads(self.finish(process, status=None)[0])
        return process.returncode, report

    def test_stress(self):
        endings = [self.interrupt(number, "stress") for number in ENDINGS]
        for status, report in endings:
            self.assertEqual(status, endings[0][0])
            self.assertEqual((report["complete"], report["stopped_early"]), (False, True))

    def test_verify(self):
        for number in ENDINGS:
            status, report = self.interrupt(number, "verify")
            self.assertEqual((status, report["complete"]), (INCOMPLETE, False))

    def test_an_ignored_hang_up_stays_ignored(self):
        user, screen = self.terminal()
        process = self.start("stress", self.program(COUNTERS), "--time", 1000, stderr=screen,
                             preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN))
        for _ in range(5):
            self.read_until(user, " found")
            process.send_signal(signal.SIGHUP)
        self.assertIsNone(process.poll())
