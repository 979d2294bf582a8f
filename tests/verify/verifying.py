"""What the tests of verify share."""
import json
from pathlib import Path

from harness import OK, PealTest

RACE, INCOMPLETE = 5, 6
HERE = Path(__file__).resolve().parent


class VerifyTest(PealTest):
    def report(self, *arguments, status=OK, **options):
        return json.loads(self.peal("verify", "--json", *arguments, status=status, **options)[0])

    def words(self, *arguments, status=OK, **options):
        out, err = self.peal("verify", *arguments, status=status, **options)
        self.assertEqual(out, "")
        return err
