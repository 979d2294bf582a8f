"""Expressions of every type. Each carries bounds, so that it is cut down only where it must be."""
from dataclasses import replace

from .model import (BOOLEAN, CHAR, INTEGER, MODEST, REAL, String, Value, alike, any_value,
                    is_array, is_integer, is_ordinal, is_string, is_structured, quoted)
from .places import Places

RELATIONS = ["=", "<>", "<", "<=", ">", ">="]
REALS = ["0.0", "1.0", "0.5", "2.5", "0.1", "1.5e2", "2e-3", "3.14159", "1e-7", "12345.678", "1E5"]
WILD_REALS = ["1e308", "5e-324", "1e16", "1e22", "(Huge * Huge)", "(Huge * Huge - Huge * Huge)"]
TEXT = String("string")
WORD = 2 ** 63 - 1


class Expressions(Places):
    def expression(self, scope, kind, depth):
        """A value that is alike to those of the type, but need not fit it."""
        makers = {self.literal: 2, self.known: 1, self.counter: 3, self.variable: 7}
        if depth < 0 and not is_structured(kind):
            del makers[self.variable]
        if depth > 0:
            makers.update({self.result: 5, **self.operations(kind)})
        return self.attempt(makers, scope, kind, depth - 1)

    def operations(self, kind):
        if is_integer(kind):
            return {self.arithmetic: 10, self.division: 3, self.bits: 4, self.extreme: 2,
                    self.measure: 5, self.rounded: 2, self.bound: 1}
        if is_string(kind):
            return {self.joined: 8, self.copied: 4, self.formatted: 3, self.one_char: 1}
        if kind is REAL:
            return {self.real_arithmetic: 14, self.real_function: 6}
        if is_ordinal(kind) and kind.base is BOOLEAN:
            return {self.comparison: 30, self.logic: 10, self.guarded: 4}
        if is_ordinal(kind):
            return {self.converted: 4, self.neighbour: 3, self.letter: 2 * (kind.base is CHAR)}
        return {}

    def integer(self, scope, depth, low=-MODEST, high=MODEST):
        return self.squeezed(self.expression(scope, INTEGER, depth), low, high)

    def condition(self, scope, depth=2):
        return self.expression(scope, BOOLEAN, depth)

    def fitting(self, scope, kind, depth):
        """A value that the type can hold, unless the generator slips."""
        if kind is REAL and self.chance(0.1):
            return self.integer(scope, depth)
        value = self.expression(scope, kind, depth)
        if is_ordinal(kind):
            return self.fit_ordinal(scope, value, kind)
        if is_string(kind) and value.high > kind.room:
            if self.slips(scope):
                return Value(self.spell(f"({value} + Empty)", f"Fitted({value}, {kind.room})"))
            return Value(f"copy({value}, 1, {kind.room})", 0, kind.room)
        if kind is REAL and value.high > MODEST and (self.portable or self.chance(0.5)):
            return self.tamed(scope, value)
        return value

    def fit_ordinal(self, scope, value, kind):
        if kind.low <= value.low and value.high <= kind.high:
            return value
        number = self.number_of(value, kind)
        if kind is not INTEGER and self.slips(scope):  # the compiler must not see it coming
            return self.from_number(replace(number, text=f"({number} + Zero)"), kind)
        return self.from_number(self.squeezed(number, kind.low, kind.high), kind)

    def squeezed(self, value, low, high):
        if low <= value.low and value.high <= high:
            return value
        if low == -high and high > 0:
            return Value(f"({value} mod {high + 1})", low, high)
        inline = f"(abs({value} mod {high - low + 1}) + {INTEGER.literal(low)})"
        return Value(self.spell(inline, f"Within({value}, {low}, {high})"), low, high)

    def tamed(self, scope, value):
        return Value(f"{'arctan' if scope.is_constant else 'Tame'}({value})", 0, MODEST)

    def widened(self, value, kind):
        """Pascal computes in a type that depends on the operands, so they get the widest."""
        widen = ("AsInteger" if is_integer(kind) else "AsReal" if kind is REAL
                 else "AsString" if is_string(kind) else None)
        return replace(value, text=f"{widen}({value})") if widen and self.in_pascal else value

    def number_of(self, value, kind):
        if is_integer(kind):
            return value
        return self.widened(replace(value, text=f"ord({value})"), INTEGER)

    def from_number(self, value, kind):
        convert = {INTEGER: "", BOOLEAN: "odd", CHAR: self.spell("chr", "Character")}.get(
            kind.base, f"Nth_{kind.base.name}")
        return replace(value, text=f"{convert}({value})") if convert else value

    # Operands

    def literal(self, scope, kind, depth):
        if is_structured(kind):
            return None
        return self.widened(self.bare_literal(kind, scope.is_constant), kind)

    def bare_literal(self, kind, is_constant):
        if is_string(kind):
            length = self.pick([0, 1, 2, 3, 5, 7, 8, 9, 17, min(kind.room, 40)])
            text = "".join(self.random.choices("aaabbc XYZ09'{}/(*", k=length))
            return Value(quoted(text), 0, length)
        if kind is REAL:
            wild = self.chance(0.06) and not self.portable and not is_constant
            return Value(self.pick(WILD_REALS if wild else REALS), 0, MODEST)
        low, high = self.pick([(-9, 20), (-9, 20), (-999, 999)]) if kind is INTEGER else \
            self.pick([(97, 100), (32, 126), (0, 255)]) if kind is CHAR else (kind.low, kind.high)
        number = self.between(low, high)
        return Value(kind.literal(number), number, number)

    def one_of(self, values, kind):
        found = [value for value, other in values if alike(kind)(other)]
        return self.widened(self.pick(found), kind) if found else None

    def known(self, scope, kind, depth):
        return self.one_of(scope.constants, kind)

    def counter(self, scope, kind, depth):
        return self.one_of(scope.counters, kind)

    def variable(self, scope, kind, depth):
        place = self.place(scope, alike(kind), depth + 1)
        return place and self.widened(any_value(place.text, place.kind), kind)

    def result(self, scope, kind, depth):
        function = self.affordable(scope, alike(kind))
        call = function and self.call(scope, function, depth)
        return call and self.widened(any_value(call, function.result), kind)

    # Integers

    def arithmetic(self, scope, kind, depth):
        a, b = (self.integer(scope, depth, -10 ** 9, 10 ** 9) for _ in range(2))
        product = a.magnitude * b.magnitude
        if self.slips(scope) and not self.portable:
            return Value(f"({a} + Zero + maxint - maxint)", a.low, a.high)
        return self.pick([Value(f"({a} + {b})", a.low + b.low, a.high + b.high),
                          Value(f"({a} + {b})", a.low + b.low, a.high + b.high),
                          Value(f"({a} - {b})", a.low - b.high, a.high - b.low),
                          Value(f"({a} * {b})", -product, product),
                          Value(f"(-{a})", -a.high, -a.low), Value(f"abs({a})", 0, a.magnitude),
                          Value(f"sqr({a})", 0, a.magnitude ** 2)])

    def division(self, scope, kind, depth):
        a = self.integer(scope, depth)
        b = self.integer(scope, depth, *self.pick([(2, 9), (-7, -1)]))
        if self.slips(scope):
            b = f"({self.integer(scope, depth, 0, 2)} + Zero)"
        operator = self.pick(["div", "mod", self.spell("/", "div")])
        return Value(f"({a} {operator} {b})", -a.magnitude, a.magnitude)

    def bits(self, scope, kind, depth):
        a, b = (self.expression(scope, INTEGER, depth) for _ in range(2))
        count = self.integer(scope, depth, 0, 63)
        if self.slips(scope) and not self.portable:
            count = f"({b} + Zero)"
        text = self.pick([f"({a} and {b})", f"({a} or {b})", f"({a} xor {b})", f"(not {a})",
                          f"({a} shl {count})", f"({a} shr {count})",
                          f"({a} xor {b} shr {count})", f"({a} or {b} and {count})"])
        return Value(text, -WORD - 1, WORD)

    def extreme(self, scope, kind, depth):
        a, b = (self.expression(scope, INTEGER, depth) for _ in range(2))
        choose = self.pick([min, max])
        return Value(f"{choose.__name__}({a}, {b})", choose(a.low, b.low), choose(a.high, b.high))

    def measure(self, scope, kind, depth):
        kind = self.some_type(scope, lambda other: is_string(other) or is_ordinal(other))
        value = self.expression(scope, kind, depth)
        if is_ordinal(kind):
            return self.widened(replace(value, text=f"ord({value})"), INTEGER)
        sought = self.expression(scope, kind, depth - 1)
        text = self.pick([f"length({value})", f"pos({sought}, {value})"])
        return self.widened(Value(text, 0, value.high), INTEGER)

    def rounded(self, scope, kind, depth):
        value = self.expression(scope, REAL, depth)
        if self.portable or not self.slips(scope):
            value = self.tamed(scope, value)
        else:
            value = f"({value} + Zero)"
        return any_value(f"{self.pick(['trunc', 'round'])}({value})", INTEGER)

    def bound(self, scope, kind, depth):
        if scope.views and self.chance(0.8):
            view = self.pick(scope.views)
            low, high = view.bounds[0]
            count = self.spell(f"length({view.text})", f"({high} - {low} + 1)")
            return Value(self.pick([low, high, count]), -999, 999)
        array = self.steady_place(scope, is_array, writable=False)
        if not array:
            return None
        index = array.kind.index
        end, number = self.pick([("low", index.low), ("high", index.high)])
        value = Value(f"{end}({self.pick([array.text, index.name])})", number, number)
        return self.widened(self.number_of(value, index), INTEGER)

    # Other ordinals

    def some_type(self, scope, wanted):
        """A type of which the scope has values. A constant has none that needs a function."""
        kinds = [INTEGER, BOOLEAN, CHAR, REAL, TEXT]
        if not scope.is_constant:
            held = {place.kind for place in scope.places}
            kinds += [kind for kind in self.types if kind in held or not is_structured(kind)]
        return self.pick([kind for kind in kinds if wanted(kind)])

    def converted(self, scope, kind, depth):
        return self.from_number(self.integer(scope, depth, kind.low, kind.high), kind)

    def letter(self, scope, kind, depth):
        position = self.integer(scope, depth, 1, 5)
        if self.slips(scope) and not self.portable:
            position = f"{position} + Zero + 3"
        return any_value(f"{self.spell('Vowels', 'AsString(Vowels)')}[{position}]", CHAR)

    def neighbour(self, scope, kind, depth):
        base = kind.base
        if base.low == base.high:
            return None
        step, name = self.pick([(1, "succ"), (-1, "pred")])
        safe = replace(base, host=base, low=base.low + (step < 0), high=base.high - (step > 0))
        value = self.fitting(scope, safe, depth)
        operand = self.spell(value, f"{base.name}({value})")  # Pascal would keep to a subrange
        return Value(f"{name}({operand})", max(value.low + step, base.low),
                     min(value.high + step, base.high))

    def related(self, a, relation, b, kind):
        if is_structured(kind) and self.in_pascal:
            return f"({'not ' * (relation == '<>')}Same_{kind.name}({a}, {b}))"
        return f"({a} {relation} {b})"

    def relation(self, kind):
        return self.pick(RELATIONS[:2] if is_structured(kind) else RELATIONS)

    def comparison(self, scope, kind, depth):
        kind = self.some_type(scope, bool)
        a, b = (self.expression(scope, kind, depth) for _ in range(2))
        if kind is REAL and self.chance(0.3):
            b = self.widened(self.integer(scope, depth), REAL)
        return Value(self.related(a, self.relation(kind), b, kind), 0, 1)

    def logic(self, scope, kind, depth):
        a, b = (self.condition(scope, depth) for _ in range(2))
        return Value(self.pick([
            self.spell(f"({a} and {b})", f"Both({a}, {b})"), f"({a} xor {b})", f"(not {a})",
            self.spell(f"({a} or {b})", f"Either({a}, {b})"), f"odd({self.integer(scope, depth)})",
            f"({a} and{self.spell(' then', '')} {b})", f"({a} or{self.spell(' else', '')} {b})"]),
            0, 1)

    def guarded(self, scope, kind, depth):
        """The right side would fail if it were not skipped."""
        text = self.steady_place(scope, is_string, writable=False)
        if not text:
            return None
        position = f"({self.integer(scope.steady(), 0, 1, 4)} + Zero)"
        test = f"({text}[{position}] {self.relation(CHAR)} {self.bare_literal(CHAR, False)})"
        return Value(self.pick([
            f"((length({text}) >= {position}) and{self.spell(' then', '')} {test})",
            f"((length({text}) < {position}) or{self.spell(' else', '')} {test})"]), 0, 1)

    # Reals

    def real_arithmetic(self, scope, kind, depth):
        a, b = (self.expression(scope, REAL, depth) for _ in range(2))
        a, b = (self.tamed(scope, each) if each.high > 1e50 else each for each in (a, b))
        whole = self.widened(self.integer(scope, depth), REAL)
        divisor = f"(abs({b}) + {self.widened(Value('0.75'), REAL)})"
        if self.slips(scope) and not self.portable:
            divisor = f"({b} + Zero)"
        text = self.pick([f"({a} + {b})", f"({a} - {b})", f"({a} * {b})", f"({a} / {divisor})",
                          f"({a} * {b} + {whole})", f"({whole} - {a})", f"({whole} / {divisor})",
                          f"(-{a})", f"min({a}, {b})", f"max({a}, {whole})"])
        return Value(text, 0, (a.high + 2) * (b.high + 2) + 2 * MODEST)

    def real_function(self, scope, kind, depth):
        a, whole = self.expression(scope, REAL, depth), self.integer(scope, depth, 1, 50)
        a = self.tamed(scope, a) if a.high > 1e50 else a
        if self.slips(scope) and not self.portable:
            return Value(f"{self.pick(['sqrt', 'ln'])}({a} + Zero)", 0, MODEST)
        tame = a if self.portable else self.tamed(scope, a)
        text = self.pick([f"sqrt(abs({tame}))", f"sqrt({whole})", f"ln({whole})", f"sin({a})",
                          f"cos({a})", f"arctan({a})", f"exp(cos({a}))", f"abs({a})", f"sqr({a})",
                          f"ln(abs({tame}) + {self.widened(whole, REAL)})"])
        return Value(text, 0, (a.high + 50) ** 2)

    # Strings

    def joined(self, scope, kind, depth):
        pieces = self.several(2, 3, lambda: self.expression(scope, kind, depth))
        return Value(f"({' + '.join(map(str, pieces))})", 0, sum(each.high for each in pieces))

    def copied(self, scope, kind, depth):
        text = self.expression(scope, kind, depth)
        first, count = self.integer(scope, depth, -1, 6), self.integer(scope, depth, -1, 12)
        return Value(f"copy({text}, {first}, {count})", 0, min(text.high, max(count.high, 0)))

    def one_char(self, scope, kind, depth):
        return self.widened(Value(self.expression(scope, CHAR, depth).text, 0, 1), kind)

    def formatted(self, scope, kind, depth):
        items = self.several(1, 3, lambda: self.item(scope, depth, self.portable))
        return Value(self.spell(f"format({', '.join(items)})", f"({' + '.join(items)})"), 0, 9999)

    def item(self, scope, depth, needs_decimals=False):
        kind = self.some_type(scope, lambda other: not is_structured(other))
        value = self.expression(scope, kind, depth)
        layout = [self.integer(scope, depth - 1, -2, 14), self.integer(scope, depth - 1, 0, 8)]
        if self.slips(scope) and not self.portable:
            layout[1] = f"({layout[0]} + Zero - 4)"
        count = 2 if kind is REAL and (needs_decimals or self.chance(0.5)) else self.between(0, 1)
        return self.laid_out(value, kind, *layout[:count])

    def laid_out(self, value, kind, width=None, decimals=None):
        """An item of `write`. In Pascal it is a string, since a fault must leave no half line."""
        if not self.in_pascal:
            return ":".join(str(part) for part in (value, width, decimals) if part is not None)
        if kind is REAL:
            return (f"Fixed({value}, {width}, {decimals})" if decimals is not None
                    else f"Shortest({value}, {width or 0})")
        if is_ordinal(kind) and kind.base is not CHAR:
            value = (f"Numeral(ord({value}))" if kind.base in (INTEGER, BOOLEAN)
                     else f"Name_{kind.base.name}({value})")
        return f"Padded({value}, {width or 0})"
