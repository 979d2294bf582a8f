"""Reports and schedule files of the release still serve, and today's reports have all their keys.

The wording of messages and stories is free to change.
"""
import json
import os
import subprocess

from harness import DEADLINE, PEAL, environment
from released import HERE, OTHERS, STRESS, TSAN, VERIFY, ReleaseTest, findings, needs_tsan

REPLAYS = json.loads((HERE / "replays.json").read_text())


def shape(value, path=""):
    """The path and type of all that a JSON value holds."""
    found = {(path, type(value).__name__)}
    if isinstance(value, dict):
        found.update(*(shape(item, f"{path}.{key}") for key, item in value.items()))
    if isinstance(value, list):
        found.update(*(shape(item, f"{path}[]") for item in value))
    return found


def identities(report):
    return {(finding["kind"], finding.get("id")) for finding in findings(report)}


def holds(new, old):
    """Whether `new` is `old`, but for more keys."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], item) for key, item in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


class KeysTest(ReleaseTest):
    def check(self, cases):
        for case in cases:
            with self.subTest(case.name):
                report = self.report(*case.words, status=case.status)
                self.assertEqual(shape(case.report) - shape(report), set())
                if "hazards" in report:
                    self.assertLessEqual(identities(case.report), identities(report))

    def test_reports(self):
        self.check(STRESS + VERIFY + OTHERS)

    @needs_tsan
    def test_reports_of_the_sanitizer(self):
        self.check(TSAN)


class StoredReportTest(ReleaseTest):
    def test_it_opens_whole(self):
        for case in STRESS:
            with self.subTest(case.name):
                merged = self.report("stress", "--merge", case.report_file, status=case.status)
                self.assertTrue(holds(merged, case.report), merged)
                self.peal("stress", "--merge", case.report_file, status=case.status)

    def test_it_merges_with_a_new_shard(self):
        for case in STRESS:
            with self.subTest(case.name):
                stored = case.report
                shard = self.report(*case.words[:-1], "201..400", status=case.status)
                (self.folder / "shard.json").write_text(json.dumps(shard))
                merged = self.report("stress", "--merge", case.report_file, "shard.json",
                                     status=case.status)
                self.assertEqual(merged["seeds"], [{"first": 1, "last": 400}])
                self.assertEqual(merged["runs"], stored["runs"] + shard["runs"])
                self.assertEqual(identities(merged), identities(stored))
                endings = [(each["status"], each["output"]) for each in merged["outcomes"]]
                self.assertEqual(len(endings), len(set(endings)))

    def shell(self, command):
        path = os.path.dirname(PEAL) + os.pathsep + os.environ["PATH"]
        return subprocess.run(command, shell=True, cwd=self.folder, env=environment(PATH=path),
                              stdin=subprocess.DEVNULL, capture_output=True, text=True,
                              errors="replace", timeout=DEADLINE)

    def test_its_command_shows_the_hazard_again(self):
        for case in STRESS:
            with self.subTest(case.name):
                [finding] = findings(case.report)
                again = self.shell(finding["command"])
                self.assertEqual(again.returncode, case.status, again.stderr)
                if "peal stress" in finding["command"]:
                    report = json.loads(self.shell(finding["command"] + " --json").stdout)
                    self.assertEqual(identities(report), identities(case.report))
                else:
                    position = finding["message"].split(": ")[0]
                    self.assertIn(position + ":", again.stderr)


class StoredScheduleTest(ReleaseTest):
    def test_it_leads_to_its_hazard(self):
        for case in STRESS + VERIFY:
            with self.subTest(case.name):
                schedule = json.loads(case.schedule_file.read_text())
                out, told = self.replay(case.schedule_file.read_bytes(), case.status)
                if schedule["hazard"]["kind"] == "race":  # it may be followed further
                    out = out[:len(REPLAYS[case.name])]
                self.assertEqual(out, REPLAYS[case.name])
                # Whatever its words, there is a warning if the hazard is not the recorded one.
                schedule["hazard"]["id"] = "0123456789abcdef"
                _, warned = self.replay(json.dumps(schedule).encode(), case.status)
                self.assertLess(set(told.splitlines()), set(warned.splitlines()))

    def replay(self, schedule, status):
        (self.folder / "schedule.json").write_bytes(schedule)
        return self.peal("replay", "schedule.json", status=status)
