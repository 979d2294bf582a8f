"""What the tests of stress and replay share."""
import json
import re
from pathlib import Path

from harness import DEADLOCK, OK, RUN_TIME_ERROR, PealTest

RACE, INCOMPLETE = 5, 6
STATUS = {"error": RUN_TIME_ERROR, "deadlock": DEADLOCK, "stuck": DEADLOCK, "race": RACE,
          "rollback": OK, "none": OK}
HERE = Path(__file__).resolve().parent


def example(name):
    return HERE / "programs" / f"{name}.cln"


def annotation(path, key):
    """The words of the program's (*! key ... *) comment."""
    return " ".join(re.findall(rf"\(\*! {key} (.*) \*\)", path.read_text())).split()


class HuntTest(PealTest):
    def report(self, *arguments, status=OK, **options):
        return json.loads(self.peal("stress", "--json", *arguments, status=status, **options)[0])
