#!/usr/bin/env python3
"""Run generated typed programs in every form, in both engines and under the tools.

Each form reaches its data in another way, and all must print the same and meet the same fault.
Each seed then picks one of them for what is slower. Native code must also give the interpreter's
messages, and `stress` and `verify` must find that one outcome and no race.
"""
import json
import re
import sys
from dataclasses import replace
from functools import partial

from typed.chooser import Form
from typed.running import Disagreement, Result, command_line, main, run_peal

WAYS = [(Form.PLAIN,), (Form.SHARED,), (Form.MONITOR,), (Form.RELAYED,),
        (Form.SHARED, "--race-free"), (Form.SHARED, "--seed", "1", "--trace", "trace.json"),
        (Form.RELAYED, "--seed", "1", "--trace", "trace.json")]
SEARCHES = [("stress", "--runs", "1"), ("verify", "--outcomes")]
FAULT = re.compile("(?<=run-time error: )[a-z ]*[a-z]")


def fault(result):
    return FAULT.findall(result.message)[:1]


def require_alike(result, expected, way):
    if (result.status, result.output, fault(result)) != \
            (expected.status, expected.output, fault(expected)):
        raise Disagreement(f"{' '.join([way[0].name, *way[1:]])} differs from PLAIN",
                           result.difference(expected), way[0])


def require_found(peal, case, expected, form, *search):
    done = run_peal(peal, case, form, *search, "--json", "--workers", "1")
    report = json.loads(done.output)
    messages = "".join(hazard["message"] for hazard in report["hazards"])
    if len(report["outcomes"]) != 1 or any(each["kind"] != "error" for each in report["hazards"]):
        raise Disagreement(f"{search[0]} finds one outcome and no race", messages, form)
    outcome, = report["outcomes"]
    output = bytes.fromhex(outcome.get("output_hex", "")) or outcome["output"].encode()
    if outcome.get("length") == len(expected.output):  # stress shows the start of a long one
        expected = replace(expected, output=expected.output[:len(output)])
    require_alike(Result(done.status, output, messages), expected, (form, *search))


def check(peal, engines, case):
    def run(engine, form, *flags):
        return run_peal(peal, case, form, "run", "--engine", engine, *flags)

    results = {way: run("interp", *way) for way in WAYS}
    expected, chosen = results[WAYS[0]], WAYS[case.seed % len(WAYS)]
    for way, result in results.items():
        require_alike(result, expected, way)
    for search in SEARCHES:
        require_found(peal, case, expected, chosen[0], *search)
    if engines and (native := run("native", *chosen)) != results[chosen]:
        raise Disagreement("native code differs", f"{chosen}: {native.difference(results[chosen])}",
                           chosen[0])
    return expected


if __name__ == "__main__":
    parser = command_line(__doc__)
    parser.add_argument("--no-native", action="store_true", help="use the interpreter alone")
    arguments = parser.parse_args()
    sys.exit(main(arguments, partial(check, arguments.peal, not arguments.no_native), False))
