"""Statements. Each is one text, which may have several lines."""
from dataclasses import replace
from textwrap import indent

from .chooser import Form
from .expressions import Expressions
from .model import (BOOLEAN, CHAR, INTEGER, MODEST, REAL, Formal, Place, Value, View, any_value,
                    exactly, is_array, is_integer, is_ordinal, is_string, is_structured)

LONGEST_VIEW = 12  # a guess, for the cost of a loop


def sequence(statements):
    return indent(";\n".join(filter(None, statements)), "  ")


def compound(*statements):
    return f"begin\n{sequence(statements)}\nend"


class Statements(Expressions):
    def statement(self, scope, depth):
        makers = {self.assignment: 14, self.extension: 2, self.character: 2, self.increment: 2,
                  self.procedure_call: 7, self.result_part: 1, self.jump: 2}
        if not scope.is_pure:
            makers.update({self.output: 6, self.display: 2, self.meddling: 2, self.semaphore: 0.5,
                           self.moving_subscript: 0.5, self.assertion: 1, self.open_arrays: 6,
                           self.shift: 1})
        if depth > 0:
            makers.update({self.conditional: 4, self.selection: 3, self.counting: 3,
                           self.repetition: 2, self.array_sweep: 2, self.view_sweep: 6})
        scope.block.cost += scope.repeats
        return self.kept(self.attempt(makers, scope, depth - 1))

    def kept(self, statement):
        return statement if self.is_kept() else ""

    def statements(self, scope, depth, fewest=1, most=3):
        return self.several(fewest, most, lambda: self.statement(scope, depth))

    def body(self, scope, depth):
        return compound(*self.statements(scope, depth))

    def temporary(self, scope, kind):
        place = Place(self.name("K"), kind)
        scope.block.temporaries.append(place)
        return place

    # Simple statements

    def assign(self, place, value):
        if self.chance(0.5) and self.form is Form.RELAYED:
            return f"Relay_{place.kind.name}.Store({place}, {value})"
        return f"{place} := {value}"

    def assignment(self, scope, depth):
        wanted = self.pick([bool, bool, is_structured, is_string])
        place = self.place(scope, wanted, 2, writable=True)
        return place and self.assign(place, self.fitting(scope, place.kind, self.between(0, 3)))

    def extension(self, scope, depth):
        """A string is made from itself."""
        text = self.steady_place(scope, is_string)
        if not text:
            return None
        own = self.widened(Value(text.text), text.kind)
        other = self.expression(replace(scope, routines=()), text.kind, 0)
        value = self.pick([f"{own} + {other}", f"{other} + {own}", f"{own} + {other} + {own}",
                           f"copy({own}, 2, 99) + copy({own}, 1, 1)", f"copy({own}, 3, 9)",
                           self.spell(f"format({other}, {own}:4)", f"{other} + Padded({own}, 4)")])
        if self.slips(scope):
            return f"{text} := " + self.spell(value, f"Fitted({value}, {text.kind.room})")
        return f"if length({value}) <= {text.kind.room} then {text} := {value}"

    def character(self, scope, depth):
        text, steady = self.steady_place(scope, is_string), scope.steady()
        if not text:
            return None
        one, other = (f"{text}[{self.within(steady, '(1 + Zero)', f'length({text})', 0)}]"
                      for _ in range(2))
        return f"if {text} <> '' then " + self.pick([
            f"{one} := {self.fitting(steady, CHAR, 1)}", f"{one} := {other}",
            f"{one} := Swap_char({other}, {self.fitting(steady, CHAR, 1)})"
            if not self.portable else f"if {one} < 'z' then inc({one})"])

    def increment(self, scope, depth):
        place = self.steady_place(scope, is_ordinal)
        if not place or place.kind.base is BOOLEAN:
            return None
        kind, amount = place.kind, self.integer(scope.steady(), 1, -3, 3)
        number = self.number_of(Value(place.text), kind)
        name, sign = self.pick([("inc", "+"), ("dec", "-")])
        change, after = self.pick([(f"{name}({place})", f"{number} {sign} 1"),
                                   (f"{name}({place}, {amount})", f"{number} {sign} {amount}")])
        if self.slips(scope) and kind is not INTEGER and not self.portable:
            return change
        return f"if ({after} >= {kind.low}) and ({after} <= {kind.high}) then {change}"

    def launched(self, call):
        return f"cobegin {call} coend" if self.form is Form.RELAYED else call

    def procedure_call(self, scope, depth):
        procedure = self.affordable(scope, exactly(None))
        call = procedure and self.call(scope, procedure, 2)
        return call and self.launched(call)

    def result_part(self, scope, depth):
        if not scope.result:
            return None
        part = self.part(scope, scope.result, bool, 1)
        return f"{part} := {self.fitting(scope, part.kind, 2)}"

    def jump(self, scope, depth):
        if scope.in_loop and self.chance(0.85):
            jump = self.pick(["break", "continue"])
        elif scope.result and self.chance(0.7):
            jump = f"exit({self.fitting(scope, scope.result.kind, 2)})"
        elif scope.block.may_exit and self.chance(0.3):
            jump = "exit"
        else:
            return None
        return f"if {self.condition(scope)} then {jump}"

    def assertion(self, scope, depth):
        """One that fails shows its operands, which it must evaluate only once."""
        test = self.comparison(scope, BOOLEAN, 2)
        if not self.slips(scope, 8):
            test = f"{test} or (Zero = 0)"
        return self.spell(f"assert({test})", f"if not ({test}) then Fail")

    def open_arrays(self, scope, depth):
        """Compares two and assigns one to the other. They may overlap, or differ in size."""
        rows = [view for view in scope.views if len(view.bounds) == 1]
        if not rows:
            return None
        first = self.pick(rows)
        others = [view for view in rows if view.kind is first.kind]
        fixed, _ = self.fixed_view(scope, Formal("", first.kind, False, 1))
        return self.whole_arrays(scope, *self.random.sample(
            [first, fixed if fixed and self.chance(0.3) else self.pick(others)], 2))

    def shift(self, scope, depth):
        """Assigns a slice to one that overlaps it, which shows the order of the copy."""
        array = self.steady_place(scope, lambda kind: is_array(kind) and is_integer(kind.index))
        if not array:
            return None
        element, low, high = array.kind.element, array.kind.index.low, array.kind.index.high
        target, source = self.random.sample([low, low + 1], 2)
        count = high - low
        arguments = self.spell(
            ", ".join(f"{array}[{first}..{first + count - 1}]" for first in (target, source)),
            "".join(f"To_{element.name}(@{array}) + {first - low}, " for first in (target, source))
            + str(count))
        return compound(f"{array}[{low}] := {self.fitting(scope, element, 1)}",
                        f"Assign_{element.name}({arguments})", self.show(scope, array, array.kind))

    def whole_arrays(self, scope, first, second):
        equal, every = self.temporary(scope, BOOLEAN), f"for Each := 0 to {first.count} - 1 do"
        a, b = first.text, second.text
        fits = "({1} - {0} + Zero = {3} - {2})".format(*first.bounds[0], *second.bounds[0])
        compare = self.spell(f"{equal} := {a} = {b}",
                             f"{equal} := {fits}; if {equal} then {every} if not Same_"
                             f"{first.kind.name}({a}[Each], {b}[Each]) then {equal} := false")
        copy = self.spell(f"{a} := {b}", f"if not {fits} then Fail; {every} {a}[Each] := {b}[Each]")
        guard = f"not {equal}" if self.slips(scope, 8) else f"not {equal} and {fits}"
        return compound(compare, f"if {guard} then {compound(copy)}" * first.writable,
                        self.write(self.laid_out(equal, BOOLEAN)) * (not scope.is_pure))

    def semaphore(self, scope, depth):
        name = self.pick(["Tokens", "Latch"])
        down, up = ("wait", "signal") if self.has_semaphores else ("dec", "inc")
        return compound(f"if {name} > {self.between(0, 2) * (name == 'Tokens')} "
                        f"then {down}({name}) else {up}({name})", f"writeln({name})")

    # Output

    def write(self, *items):
        if self.in_pascal:
            return "writeln(" + " + '|' + ".join(items) + ")"
        return "writeln(" + ", '|', ".join(items) + ")"

    def output(self, scope, depth):
        return self.write(*self.several(1, 3, lambda: self.item(scope, self.between(0, 3))))

    def show(self, scope, value, kind):
        scope.block.cost += scope.repeats * kind.size // 4
        return f"begin Show_{kind.name}({value}); writeln end"

    def display(self, scope, depth):
        kind = self.pick(self.types)
        return self.show(scope, self.fitting(scope, kind, 2), kind)

    def dump(self, scope, variable):
        if not isinstance(variable, View):
            return self.show(scope, variable, variable.kind)
        counter, (low, high) = self.temporary(scope, INTEGER), variable.bounds[0]
        inner = self.dump(replace(scope, repeats=scope.repeats * 4), self.row(variable, counter))
        return compound(f"writeln({low}, '..', {high})",
                        f"for {counter} := {low} to {high} do {inner}")

    # The order of evaluation. Some forms spell out what these must come to.

    def in_order(self, direct, *spelled_out):
        return spelled_out if self.form in (Form.PASCAL, Form.MONITOR) else [direct]

    def combiner(self, kind):
        """A function from two operands to a statement that writes something of both."""
        relation, name = self.relation(kind), kind.name
        uses = [lambda a, b: self.write(self.laid_out(self.related(a, relation, b, kind), BOOLEAN)),
                lambda a, b: f"begin Show_{name}(First_{name}({a}, {b})); writeln end"]
        if not is_structured(kind):
            uses += [lambda a, b: self.write(self.laid_out(a, kind), self.laid_out(b, kind))]
        if is_string(kind) or is_integer(kind) or kind is REAL:
            shape, result = self.pick(
                [("{} + {}", kind), ("pos({}, {})", INTEGER), ("copy({}, 1, length({}))", kind)]
                if is_string(kind) else
                [("{} - {}", kind), ("{} * 2 + {}", kind), ("max({}, {})", kind)])
            uses += [lambda *both: self.write(self.laid_out(shape.format(
                *(self.widened(Value(str(each)), kind) for each in both)), result))] * 2
        return self.pick(uses)

    def meddling(self, scope, depth):
        """One operand changes the other."""
        place = self.steady_place(scope, self.pick([bool, is_structured, is_string]))
        if not place:
            return None
        kind, use = place.kind, self.combiner(place.kind)
        old, new = self.temporary(scope, kind), self.temporary(scope, kind)
        swap = f"Swap_{kind.name}({place}, {new})"
        direct, meant = self.pick([(use(place, swap), use(old, old))] * 2
                                  + [(use(swap, place), use(old, new))])
        return compound(f"{new} := {self.fitting(scope, kind, 1)}", *self.in_order(
            direct, f"{old} := {place}", f"{place} := {new}", meant))

    def moving_subscript(self, scope, depth):
        array = self.steady_place(scope, is_array)
        if not array:
            return None
        index = array.kind.index
        moved, new = self.temporary(scope, index), self.temporary(scope, index)
        swap = f"Second_{index.name}(Swap_{index.name}({moved}, {new}), {new})"
        return compound(*(f"{each} := {self.fitting(scope, index, 1)}" for each in (moved, new)),
                        *self.in_order(f"{array}[{moved}] := {array}[{swap}]",
                                       f"{array}[{moved}] := {array}[{new}]"))

    # Structured statements

    def conditional(self, scope, depth):
        text = f"if {self.condition(scope)} then {self.body(scope, depth)}"
        return f"{text} else {self.body(scope, depth)}" if self.chance(0.5) else text

    def selection(self, scope, depth):
        kind = self.some_type(scope, is_ordinal)
        low = self.between(kind.low, max(kind.low, kind.high - 6))
        kind = replace(kind, host=kind.base, low=low,
                       high=min(kind.high, low + self.pick([3, 6, 12, 300])))
        numbers = range(kind.low, kind.high + 1)
        starts = sorted({low, *self.random.sample(numbers, min(len(numbers), self.between(1, 7)))})
        labels = [kind.literal(first) + f"..{kind.literal(after - 1)}" * (after - 1 > first)
                  for first, after in zip(starts, [*starts[1:], kind.high + 1])]
        self.random.shuffle(labels)
        has_else = self.chance(0.5)
        if (has_else or self.slips(scope, 8)) and len(labels) > 1:
            labels.pop()
        count = self.between(1, min(3, len(labels)))
        arms = [f"{', '.join(labels[arm::count])}: {compound(self.statement(scope, depth))}"
                for arm in range(count)]
        rest = f"else {self.body(scope, depth)}\n" if has_else else self.spell("", "else Fail\n")
        number = self.number_of(self.fitting(scope, kind, 2), kind)
        selector = self.from_number(replace(number, text=f"({number} + Zero)"), kind)
        return f"case {selector} of\n{sequence(arms)}{self.pick(['', ';'])}\n{rest}end"

    def loop_scope(self, scope, counter, kind, rounds):
        return replace(scope.plus(counters=[(counter, kind)]), in_loop=True,
                       repeats=scope.repeats * rounds)

    def for_loop(self, counter, low, high, body):
        return self.pick([f"for {counter} := {low} to {high} do {body}",
                          f"for {counter} := {high} downto {low} do {body}"])

    def counting(self, scope, depth):
        kind = self.some_type(scope, is_ordinal)
        low = self.pick([kind.low, max(kind.low, kind.high - 4)]) if kind is not INTEGER else -1
        span = replace(kind, host=kind.base, low=low, high=min(kind.high, low + 4))
        counter = self.temporary(scope, kind)
        first, last = (self.pick([span.literal(end), span.literal(end), self.bounded(scope, span)])
                       for end in (span.low, span.high))
        inner = self.loop_scope(scope, any_value(counter.text, span), kind, 4)
        return self.for_loop(counter, first, last, self.body(inner, depth))

    def bounded(self, scope, kind):
        return self.from_number(self.integer(scope, 1, kind.low, kind.high), kind)

    def repetition(self, scope, depth):
        counter, rounds = self.temporary(scope, INTEGER), self.between(1, 4)
        inner = self.loop_scope(scope, Value(counter.text, 1, rounds), INTEGER, rounds)
        body = [f"inc({counter})", *self.statements(inner, depth)]
        test = self.condition(replace(scope, repeats=inner.repeats), 1)
        return compound(f"{counter} := 0", self.pick([
            f"while {counter} < {rounds} do {compound(*body)}",
            f"repeat\n{sequence(body)}\nuntil ({counter} >= {rounds}) or"
            f"{self.spell(' else', '')} {test}"]))

    def sweep_body(self, scope, element, depth):
        """Statements that use the element of a loop's round, and most often change it."""
        if isinstance(element, View):
            scope = scope.plus(views=[element])
            return compound(self.sweep(scope, element, depth))
        scope = scope.plus(places=[element])
        changes = []
        if element.writable:
            part = self.part(scope, element, bool, 1)
            changes = [self.kept(f"{part} := {self.fitting(scope, part.kind, 2)}")]
        return compound(*changes, self.statement(scope, depth))

    def array_sweep(self, scope, depth):
        array = self.steady_place(scope, is_array, writable=False)
        if not array or scope.repeats * array.kind.size > 600:
            return None
        index = array.kind.index
        counter = self.temporary(scope, self.pick([index, index.base]))
        inner = self.loop_scope(scope, any_value(counter.text, index), index,
                                index.high - index.low + 1)
        element = Place(f"{array}[{counter}]", array.kind.element, array.writable)
        return self.for_loop(counter, f"low({array})", f"high({array})",
                             self.sweep_body(inner, element, depth))

    def sweep(self, scope, view, depth):
        counter = self.temporary(scope, INTEGER)
        inner = self.loop_scope(scope, Value(counter.text, -MODEST, MODEST), INTEGER, LONGEST_VIEW)
        return self.for_loop(counter, *view.bounds[0],
                             self.sweep_body(inner, self.row(view, counter), depth))

    def view_sweep(self, scope, depth):
        if not scope.views or scope.repeats > LONGEST_VIEW:
            return None
        return self.sweep(scope, self.pick(scope.views), depth)
