#!/usr/bin/env python3
"""Make the fixtures of this folder with a released build:

    PEAL=RELEASED_BUILD PYTHONPATH=tests/cli tests/release/record.py

Never run it with a later build to make a test pass: the fixtures stand for files that users have.
To pin another program's seeds, add a line with its name, source, flags and input to seeds.jsonl.
"""
import json
import subprocess
import tempfile
from pathlib import Path

from harness import PEAL, environment
from released import HERE, INPUT, OTHERS, SEEDS, STRESS, TSAN, VERIFY


def peal(*arguments, stdin=INPUT):
    return subprocess.run([PEAL, *map(str, arguments)], cwd=HERE / "programs", input=stdin,
                          env=environment(), capture_output=True)


def text(output):
    return output.decode(errors="backslashreplace")


def record_report(case, *more):
    done = peal(*case.words, "--json", *more)
    assert done.returncode == case.status, (case, done)
    case.report_file.write_bytes(done.stdout)


def forget_messages(case):
    """The sanitizer's are full of this machine's paths."""
    report = case.report
    for hazard in report["hazards"]:
        hazard["message"] = ""
    case.report_file.write_text(json.dumps(report, indent=1) + "\n")


def record_replays():
    outputs = {case.name: text(peal("replay", case.schedule_file).stdout)
               for case in STRESS + VERIFY}
    (HERE / "replays.json").write_text(json.dumps(outputs, indent=1) + "\n")


def with_endings(program, file):
    """`endings` has each status and output once, and `by_seed` an index into that for each seed."""
    file.write_text(program["source"])
    runs = [peal("run", file, *program["flags"], "--seed", seed, stdin=program["input"].encode())
            for seed in SEEDS]
    given = [(run.returncode, text(run.stdout)) for run in runs]
    endings = list(dict.fromkeys(given))
    return {**program, "endings": endings, "by_seed": [endings.index(each) for each in given]}


def record_seeds():
    fixture = HERE / "seeds.jsonl"
    with tempfile.TemporaryDirectory() as folder:
        programs = [with_endings(json.loads(line), Path(folder) / "p.cln")
                    for line in fixture.read_text().splitlines()]
    fixture.write_text("".join(json.dumps(each, separators=(",", ":")) + "\n" for each in programs))


def main():
    for case in STRESS + VERIFY:
        record_report(case, "--save", case.schedule_file)
    for case in OTHERS + TSAN:
        record_report(case)
    for case in TSAN:
        forget_messages(case)
    record_replays()
    record_seeds()


if __name__ == "__main__":
    main()
