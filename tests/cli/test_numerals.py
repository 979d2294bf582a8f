"""Reals are read and written exactly as Python does it."""
import math
import random
import struct

from harness import PealTest


def sample():
    chance = random.Random(1)
    powers = [2.0 ** k for k in range(-1074, 1024)]
    return [*powers, *(math.nextafter(power, 0) for power in powers),
            *(k * 5e-324 for k in range(300)), *(float(f"1e{k}") for k in range(-323, 309)),
            *(struct.unpack("d", chance.randbytes(8))[0] for _ in range(10000)),
            *(round(chance.uniform(-1, 1) * 10 ** chance.randrange(18), chance.randrange(9))
              for _ in range(5000))]


class NumeralTest(PealTest):
    def echo(self, item, texts):
        file = self.program(f"""
            program Echo;
            var X: real;
            begin while not seekeof do begin read(X); writeln({item}) end end.""")
        lines = self.peal(file, text="\n".join(texts))[0].splitlines()
        self.assertEqual(len(lines), len(texts))
        return lines

    def test_what_is_written_reads_back(self):
        texts = [repr(value) for value in sample()]
        for line, text in zip(self.echo("X", texts), texts):
            self.assertEqual(line, text)

    def test_long_numerals_are_rounded_correctly(self):
        values = sample()[::7]
        for line, value in zip(self.echo("X", [f"{value:.40E}" for value in values]), values):
            self.assertEqual(line, repr(value))

    def test_decimals(self):
        values = sample()[::7]
        for line, value in zip(self.echo("X:12:3", [repr(value) for value in values]), values):
            self.assertEqual(line, f"{value:12.3f}")

    def test_numerals_out_of_all_proportion(self):
        texts = ["1e999", "-1e-999", "1e" + "9" * 40, "0e" + "9" * 40, "9" * 60000,
                 "0." + "0" * 60000 + "1e60001"]
        self.assertEqual(self.echo("X", texts), [repr(float(text)) for text in texts])

    def test_an_endless_numeral_is_invalid(self):
        for kind in "real", "integer":
            file = self.program(f"program P; var X: {kind}; begin read(X) end.")
            self.assertIn("invalid data", self.peal(file, text="0" * 70000, status=1)[1])

    def test_the_widest_items(self):
        file = self.program("""
            program Wide;
            const Most = 16777216;
            var X: real := 5e-324; W := Most;
            begin write('a':W, X:1:W) end.""")
        wanted = f"{'a':>{2 ** 24}}{5e-324:.{2 ** 24}f}"
        self.assertTrue(self.peal(file)[0] == wanted)
