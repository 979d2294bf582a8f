"""Programs whose outcomes and hazards are known without the verifier.

Those in programs/ name theirs in comments: (*! ends STATUS: OUTPUT *) and (*! hazards KIND... *).
"""
import itertools
import json
import re

from crosscheck import STATUS, kinds, outcomes
from generate import INPUT, Program
from harness import ROOT
from verifying import HERE, VerifyTest


def annotations(path, key):
    return re.findall(rf"\(\*! {key} (.*) \*\)", path.read_text())


class OutcomesTest(VerifyTest):
    def each(self, paths):
        paths = sorted(paths)
        self.assertTrue(paths)
        return [(path, Program(path.read_text()).flags) for path in paths]

    def test_listed_outcomes_are_found_and_no_others(self):
        lists = [*(ROOT / "tests/programs/outcomes").glob("*.json"),
                 *(ROOT / "examples").rglob("*.json")]
        for path, flags in self.each(listed.with_suffix(".cln") for listed in lists):
            with self.subTest(path.name):
                report = self.report(path, "--outcomes", "--allow-races", *flags, status=None)
                listed = json.loads(path.with_suffix(".json").read_text())
                self.assertTrue(report["complete"])
                self.assertEqual(outcomes(report), outcomes({"outcomes": listed}))
                self.assertEqual(len(report["outcomes"]), len(listed))

    def test_programs_that_could_mislead_a_search(self):
        for path, flags in self.each((HERE / "programs").glob("*.cln")):
            hazards = set(" ".join(annotations(path, "hazards")).split())
            endings = {tuple(re.split(": ?", text, 1)) for text in annotations(path, "ends")}
            with self.subTest(path.name):
                report = self.report(path, "--outcomes", *flags, text=INPUT,
                                     status=min(map(STATUS.get, hazards), default=0))
                self.assertEqual((report["complete"], kinds(report), outcomes(report)),
                                 (True, hazards, endings))

    def test_the_hazards_of_stress(self):
        for path, flags in self.each((ROOT / "tests/stress/programs").glob("*.cln")):
            named = annotations(path, "hazard")[0].split()
            flags = [flag for flag in flags if flag != "--any-timing"]  # which verify always has
            with self.subTest(path.name):
                report = self.report(path, *flags, "--max-states", 1000, status=None)
                self.assertEqual(kinds(report), set(named) & set(STATUS))

    def test_threads_that_share_wide_levels_lose_nothing(self):
        """Each order of the processes leaves its own number, and the visited set must grow."""
        file = self.program("""
            program Orders;
            var Digits, Mutex, I;
            procedure Sign(Digit);
            begin wait(Mutex); Digits := Digits * 10 + Digit; signal(Mutex) end;
            begin Mutex := 1; cobegin for I := 1 to 7 do Sign(I) coend; write(Digits) end.""")
        orders = {("ok", "".join(order)) for order in itertools.permutations("1234567")}
        for workers in 1, 4:
            self.assertEqual(outcomes(self.report(file, "--outcomes", "--workers", workers)),
                             orders)
