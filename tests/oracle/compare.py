#!/usr/bin/env python3
"""Hold Peal against Free Pascal, on generated programs that are written in both languages.

Both must print the same, and either both or neither must end in a run-time error.
"""
import re
import struct
import sys
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent / "engines"))
from typed.chooser import Form  # noqa: E402
from typed.running import Disagreement, command_line, main, run, run_peal  # noqa: E402

FAULTS = 200, 201, 215  # Pascal's exit statuses for division by zero, a range and overflow


def shortest(match):
    number, = struct.unpack(">d", bytes.fromhex(match[1].decode()))
    return repr(number).rjust(int(match[2])).encode()


def run_pascal(case):
    program = case.written_as(Form.PASCAL)
    with tempfile.TemporaryDirectory() as folder:
        compiled = run(["fpc", "-O-", "-l-", "-v0", f"-Fi{HERE}", program.save(folder)], folder)
        if compiled.status != 0:
            raise Disagreement("fpc compiles it", compiled.output.decode()[:600], Form.PASCAL)
        result = run(["./generated"], folder, program.input)
    if result.status not in (0, *FAULTS):
        raise Disagreement("Pascal's program ends", result.message[:600], Form.PASCAL)
    return replace(result, output=re.sub(rb"<real (\w{16}) (-?\d+)>", shortest, result.output))


def check(peal, case):
    expected = run_pascal(case)
    result = run_peal(peal, case, Form.PLAIN, "run", "--engine", "interp")
    if result.output != expected.output or bool(result.status) != bool(expected.status):
        raise Disagreement("Peal differs from Pascal", result.difference(expected), Form.PLAIN)
    return result


if __name__ == "__main__":
    arguments = command_line(__doc__).parse_args()
    sys.exit(main(arguments, partial(check, arguments.peal), True))
