"""Statements that read, and the input that suits them."""
from .model import BOOLEAN, CHAR, INTEGER, REAL, is_array, is_integer, is_string
from .statements import Statements, compound

NUMERALS = ["0", "7", "-3", "+12", "1.5", "-0.25", "2e3", "1.25E-2", "100.125", "6.5e+1"]


class Reading(Statements):
    def words(self, longest):
        return "".join(self.random.choices("abc xyz,019", k=self.between(0, longest)))

    def line_end(self):
        return self.spell(self.pick(["\n", "\n", "\r\n"]), "\n")

    def report(self, place):
        return self.write(self.laid_out(place, place.kind), self.laid_out("eoln", BOOLEAN),
                          self.laid_out("eof", BOOLEAN))

    def input_line(self, scope):
        """Returns a statement that reads one line, and the line: numbers, chars, then a string."""
        numbers = self.several(0, 3, lambda: self.steady_place(
            scope, lambda kind: kind is REAL or is_integer(kind)))
        chars = self.several(0, 2, lambda: self.steady_place(scope, lambda kind: kind is CHAR))
        strings = self.several(0, 2, lambda: self.steady_place(scope, is_string))
        line = "".join(self.pick(["", " ", "\t ", self.line_end()])
                       + (self.pick(NUMERALS) if place.kind is REAL else
                          str(self.between(place.kind.low, place.kind.high))) + " "
                       for place in numbers)
        if numbers and self.slips(scope, 8) and not self.portable:
            line = self.pick(["x ", "99999 ", "-.e "]) + line
        line += "pq"[:len(chars)] + self.words(30) + self.line_end()
        places = numbers + chars + strings
        if places and self.chance(0.4):
            listed = ", ".join(map(str, places))
            return compound(f"readln({listed})", *map(self.report, places)), line
        return compound(*(f"read({place}); {self.report(place)}" for place in places),
                        "readln"), line

    def rest_by_chars(self, scope):
        char = self.temporary(scope, CHAR)
        return (f"while not eof do {compound(f'read({char})', self.report(char))}",
                self.words(5) + self.line_end() + self.line_end() + self.words(3))

    def rest_by_lines(self, scope):
        text = self.steady_place(scope, is_string)
        return (f"while not eof do {compound(f'readln({text})', self.report(text))}",
                "".join(self.several(0, 4, lambda: self.words(50) + self.line_end()))
                + self.words(2))

    def rest_by_numbers(self, scope):
        number = self.temporary(scope, REAL)
        return (f"while not seekeof do {compound(f'read({number})', self.report(number))}",
                "".join(self.several(0, 5, lambda: self.pick(NUMERALS)
                                     + self.pick([" ", " \t", self.line_end() * 2]))))

    def rest_by_blocks(self, scope):
        buffer = self.steady_place(scope, lambda kind: is_array(kind) and kind.element is CHAR)
        if not buffer:
            return None
        count = self.temporary(scope, INTEGER)
        return (f"repeat readblock({buffer}, {count}); writeln({count}); "
                f"{self.show(scope, buffer, buffer.kind)} until {count} < {buffer.kind.size}",
                self.words(20) + "\r\n" + self.words(20))

    def reading(self, scope):
        """Returns statements that read all of the input, and the input."""
        steps = self.several(0, 3, lambda: self.input_line(scope))
        steps.append(self.attempt({self.rest_by_chars: 1, self.rest_by_lines: 1,
                                   self.rest_by_numbers: 1, self.rest_by_blocks: 3}, scope))
        steps = [step for step in steps if self.is_kept()]
        return [statement for statement, _ in steps], "".join(text for _, text in steps)
