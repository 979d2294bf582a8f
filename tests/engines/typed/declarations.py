"""Constants, types, variables and routines."""
from dataclasses import dataclass, field, replace
from textwrap import indent

from .chooser import Form
from .expressions import TEXT
from .model import (BOOLEAN, CHAR, INTEGER, REAL, Array, Block, Formal, Ordinal, Place, Record,
                    Routine, Scope, String, Value, View, is_array, is_integer, is_ordinal,
                    is_string, is_structured)
from .reading import Reading
from .statements import compound

LARGEST = 70  # scalars in a value, but for an array that has every char as a subscript


@dataclass
class Variables:
    """Some declarations, and the statements with which Pascal makes up for what they say."""
    lines: list = field(default_factory=list)
    setup: list = field(default_factory=list)
    places: list = field(default_factory=list)
    views: list = field(default_factory=list)


class Declarations(Reading):
    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.sizes = []  # of (name, number): the constants that bounds are made from

    # Constants

    def constant(self, scope):
        """Returns its declaration, and the scope with it. Pascal gets a function, since it folds
        fewer operations, and reals in more bits."""
        name, kind = self.name("C"), self.pick([INTEGER, INTEGER, REAL, TEXT, CHAR, BOOLEAN])
        value = self.expression(Scope(scope.constants, is_constant=True), kind, 2)
        result = "ansistring" if kind is TEXT else kind.name
        text = self.spell(f"const {name} = {value};",
                          f"function {name}: {result}; begin exit({value}) end;")
        return (name, text), scope.plus(constants=[(replace(value, text=name), kind)])

    def bound_text(self, kind, number):
        if kind.base is not INTEGER or not self.sizes or self.chance(0.5):
            text = str(number) if kind.base is INTEGER else kind.literal(number)
            return f"#{number}" if kind.base is CHAR and self.in_pascal else text
        name, size = self.pick(self.sizes)
        return self.spell(f"{name} {'-+'[number >= size]} {abs(number - size)}", str(number))

    # Types. Each maker returns the new type and its definition.

    def mention(self, kind):
        return self.spell(kind.definition if self.chance(0.3) and kind.definition else kind.name,
                          kind.name)

    def enumeration(self, name):
        literals = tuple(self.several(1, 6, lambda: self.name(self.pick(["Red", "Up", "LATE_"]))))
        return Ordinal(name, high=len(literals) - 1, literals=literals), f"({', '.join(literals)})"

    def subrange(self, name):
        base = self.pick([INTEGER] * 4 + [kind.base for kind in self.types if is_ordinal(kind)])
        low = self.pick([0, 1, 1, -3, -9, 5, 250]) if base is INTEGER else \
            self.pick([97, 97, 0, 125, 250]) if base is CHAR else self.between(0, base.high)
        high = min(base.high, low + self.pick([0, 1, 2, 2, 3, 4, 7, 8, 16]))
        text = f"{self.bound_text(base, low)}..{self.bound_text(base, high)}"
        return Ordinal(name, text, low, high, base), text

    def few(self, name):
        low = self.between(-1, 1)
        high = low + self.between(1, 2)
        return Ordinal(name, f"{low}..{high}", low, high, INTEGER), f"{low}..{high}"

    def string(self, name):
        room = self.pick([1, 3, 7, 8, 9, 16, 20, 40, 255, 255 if self.portable else 700])
        text = f"string[{self.bound_text(INTEGER, room)}]"
        return String(name, "string" if room == 255 else text, room), text

    def array(self, name):
        index = self.pick([kind for kind in self.types if is_ordinal(kind) and kind is not INTEGER])
        element = self.pick(self.types + self.types[-3:] * 2 + [CHAR, CHAR, INTEGER])
        kind = Array(name, "", index, element)
        if kind.size > LARGEST and (element.size > 1 or self.chance(0.8)):
            return None
        indexes, last = [self.mention(index)], element
        if is_array(element) and self.chance(0.5) and not self.in_pascal:
            indexes, last = [*indexes, element.index.name], element.element
        kind.definition = f"array [{', '.join(indexes)}] of {self.mention(last)}"
        return kind, kind.definition

    def rows(self, name):
        """An array of the last type, indexed by the first subrange. Two make a matrix."""
        index = next(kind for kind in self.types if is_integer(kind) and kind.host)
        element = self.types[-1]
        text = f"array [{index.name}] of {element.name}"
        return Array(name, text, index, element), text

    def record(self, name):
        small = [kind for kind in self.types + self.types[-3:] if kind.size <= LARGEST / 3]
        fields = tuple(self.several(1, 4, lambda: (self.name("F"), self.pick(small))))
        listed = "; ".join(f"{field}: {self.mention(kind)}" for field, kind in fields)
        return Record(name, fields=fields), f"record {listed}{self.pick(['', ';'])} end"

    def new_type(self, makers=None):
        kind, text = self.attempt(makers or {self.enumeration: 1, self.subrange: 2, self.string: 1,
                                             self.array: 6, self.record: 4}, self.name("T"))
        self.types.append(kind)
        return kind, f"type {kind.name} = {text};"

    # Variables

    def declared(self, name):
        """Half of a monitor's variables are starred, which makes them shared."""
        return "*" * (self.form is Form.MONITOR and name[0] == "G" and int(name[1:]) % 2) + name

    def typed_names(self, names, kind):
        """An array's bounds may follow each name, and `integer` may go unsaid."""
        bounds = ""
        if is_array(kind) and is_integer(kind.index) and self.chance(0.3):
            bounds, kind = f"[{kind.index.low}:{kind.index.high}]", kind.element
        typed = "" if kind is INTEGER and self.chance(0.5) else f": {self.mention(kind)}"
        return ", ".join(self.declared(name) + bounds for name in names) + typed

    def add_variables(self, variables, scope, kind, stem):
        names = self.several(1, 2, lambda: self.name(stem))
        spread = is_array(kind) and not is_structured(kind.element) and not is_string(kind.element)
        spread = spread and self.chance(0.7)
        can_start = spread or not is_structured(kind) or any(
            place.kind is kind for place in scope.places)
        value = can_start and self.chance(0.7) and self.fitting(
            scope, kind.element if spread else kind, 1)
        variables.lines.append(self.spell(
            f"var {self.typed_names(names, kind)}{f' := {value}' * bool(value)};",
            f"var {', '.join(names)}: {kind.name};"))
        first = names[0]
        if not value:
            variables.setup.append(f"Clear_{kind.name}({first})")
        elif spread:
            variables.setup.append(f"for Each := 0 to {kind.size - 1} do "
                                   f"To_{kind.element.name}(@{first})[Each] := {value}")
        else:
            variables.setup.append(f"{first} := {value}")
        variables.setup += [f"{name} := {first}" for name in names[1:]]
        variables.places += [Place(name, kind) for name in names]

    def add_run_time_arrays(self, variables, scope, element):
        """Two of one shape, so that they can be assigned and compared."""
        rank, may_be_empty = self.pick([1, 1, 2]), self.chance(0.3)
        names, steady = [self.name("D"), self.name("D")], scope.steady()
        lows = [f"{self.integer(steady, 1, -2, 3)} + Fuel" for _ in range(rank)]
        spares = [self.integer(steady, 1, -(may_be_empty and level == 0), 9 // rank ** 2)
                  for level in range(rank)]
        bounds = [(low, f"{low} + {spare}") for low, spare in zip(lows, spares)]
        value = not is_structured(element) and not is_string(element) and rank == 1 and \
            self.chance(0.5) and self.fitting(steady, element, 1)
        views = [self.named_view(name, element, rank, True, may_be_empty) for name in names]
        variables.views += views
        if not self.in_pascal:
            shape = ", ".join(map("..".join, bounds))
            variables.lines.append(f"var {', '.join(names)}: array [{shape}] of {element.name}"
                                   f"{f' := {value}' * bool(value)};")
        for view in views * self.in_pascal:
            ends = [end for pair in view.bounds for end in pair]
            start = f"{view.text}[Each] := {value}" if value else \
                f"Clear_{element.name}({view.text}[Each])"
            variables.lines.append(f"var {view.text}: To_{element.name}; "
                                   f"{', '.join(ends)}: integer;")
            variables.setup += [f"{end} := {text}" for end, text in zip(ends, sum(bounds, ()))]
            variables.setup += [f"GetMem({view.text}, {view.count} * sizeof({element.name}))",
                                f"for Each := 0 to {view.count} - 1 do {start}"]

    # Routines

    def formal(self):
        name, by_reference = self.name("P"), self.chance(0.4)
        arrays = [kind for kind in self.types if is_array(kind)]
        if not arrays or self.chance(0.65):
            return Formal(name, self.pick(self.types), by_reference)
        element, rank = self.pick(arrays).element, 1
        if is_array(element) and self.chance(0.8):
            element, rank = element.element, 2
        return Formal(name, element, self.chance(0.6), rank, self.chance(0.3))

    def formal_text(self, formal):
        written = f"{'var ' * formal.by_reference}{formal.name}: " \
                  f"{'array of ' * formal.rank}{self.mention(formal.kind)}"
        if not formal.rank or not self.in_pascal:
            return written
        ends = sum(self.received(formal).bounds, ())
        return f"{formal.name}: To_{formal.kind.name}; {', '.join(ends)}: integer"

    def received(self, formal, may_write=True):
        if formal.rank:
            return self.named_view(formal.name, formal.kind, formal.rank,
                                   formal.by_reference and may_write, formal.may_be_empty)
        return Place(formal.name, formal.kind, may_write or not formal.by_reference)

    def heading(self, routine):
        formals = "; ".join(["Fuel: integer", *map(self.formal_text, routine.formals)])
        if routine.result:
            return f"function {routine.name}({formals}): {routine.result.name};"
        return f"procedure {routine.name}({formals});"

    def inner_scope(self, scope, routine):
        pure = self.portable and bool(routine.result)
        scope = scope.pure() if pure else scope
        received = [self.received(formal, not pure) for formal in routine.formals]
        return replace(scope.plus(places=[each for each in received if isinstance(each, Place)],
                                  views=[each for each in received if isinstance(each, View)]),
                       block=Block(), counters=((Value("Fuel", 0, 2), INTEGER),),
                       result=routine.result and Place(routine.name, routine.result))

    def local_variables(self, scope):
        variables = Variables()
        for _ in range(self.between(1, 3)):
            self.add_variables(variables, replace(scope, routines=()), self.pick(self.types), "V")
        if self.chance(0.3):
            elements = [kind.element for kind in self.types if is_array(kind)] + [CHAR, INTEGER]
            self.add_run_time_arrays(variables, scope, self.pick(elements))
        return variables

    def recursion(self, scope, routine):
        call = self.call(scope, routine, 1, fuel="Fuel - 1")
        if call and routine.result:
            call = f"{self.temporary(scope, routine.result)} := {call}; {routine.name} := " \
                   f"{scope.block.temporaries[-1]}"
        elif call:
            call = self.launched(call)
        return self.kept(f"if Fuel > 0 then begin {call} end" if call else "")

    def routine_body(self, scope, routine, variables):
        body = self.statements(scope, 2, 2, 4)
        if variables.views:
            body.insert(self.between(0, len(body)),
                        self.kept(self.whole_arrays(scope, *variables.views)))
        if not scope.is_pure:
            own = variables.places + variables.views + list(scope.views[-1:])
            body += [self.kept(self.dump(scope, each)) for each in own if self.chance(0.4)]
            body.append(self.kept(self.spell("stackdump", "") * self.chance(0.15)))
        if routine.result and self.chance(0.85):
            value = self.fitting(scope, routine.result, 2)
            body.append(self.kept(self.pick([f"{routine.name} := {value}", f"exit({value})"])))
        if self.chance(0.35):
            body.insert(self.between(0, len(body)), self.recursion(scope, routine))
            scope.block.cost *= 3
        return body

    def intruder(self, name, variables):
        """A procedure that would write all of the variables, if Zero were not 0."""
        writes = [f"{each.text} := {each.text}" for each in variables.places + variables.views]
        return f"procedure {name}; begin if Zero > 0 then begin {'; '.join(writes)} end end;"

    def temporaries(self, block):
        return [f"var {place}: {place.kind.name};" for place in block.temporaries] + \
            ["var Each: integer;"] * self.in_pascal

    def routine(self, outer, nesting):
        """Returns its text and its description. The first parameter bounds its recursion."""
        routine = Routine(self.name("R"), tuple(self.several(0, 3, self.formal)),
                          self.pick(self.types) if self.chance(0.55) else None, 0)
        heading, scope = self.heading(routine), self.inner_scope(outer, routine)
        variables = self.local_variables(scope)
        scope = scope.plus(places=variables.places, views=variables.views)
        lines = list(variables.lines)
        if nesting > 0 and self.chance(0.4):
            text, nested = self.routine(scope, nesting - 1)
            lines, scope = [*lines, text], scope.plus(routines=[nested])
        body = self.routine_body(scope, routine, variables)
        if self.in_pascal:
            start = [f"Clear_{routine.result.name}(Result)"] if routine.result else []
            body = start + variables.setup + body
        if self.chance(0.6) and self.form is Form.SHARED:
            variables.places += [Place(formal.name, formal.kind) for formal in routine.formals
                                 if not formal.rank]
            lines.append(self.intruder("Intrude", variables))
            body.insert(0, "if Zero > 0 then cobegin Intrude; Intrude coend")
        lines = indent("\n".join(lines + self.temporaries(scope.block)), "  ")
        announced = f"{heading} forward;\n" * self.chance(0.1)
        return (f"{announced}{heading}\n{lines}\n{compound(*body)};",
                replace(routine, cost=scope.block.cost))
