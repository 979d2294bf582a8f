"""What the generator knows of types, values and scopes."""
from dataclasses import dataclass, field, replace

MODEST = 10 ** 6  # no stored integer is larger, so that a product of three cannot overflow


@dataclass(eq=False)
class Type:
    name: str
    definition: str = ""  # CLANG's, where writing it out gives the same type as the name

    size = 1  # in scalars


@dataclass(eq=False)
class Ordinal(Type):
    low: int = 0
    high: int = 0
    host: "Ordinal" = None  # of a subrange
    literals: tuple = ()

    @property
    def base(self):
        return self.host or self

    def literal(self, number):
        if self.base.literals:
            return self.base.literals[number]
        if self.base is CHAR:
            return quoted(chr(number)) if 32 <= number < 127 else f"chr({number})"
        return str(number) if number >= 0 else f"({number})"


@dataclass(eq=False)
class String(Type):
    room: int = 255


@dataclass(eq=False)
class Array(Type):
    index: Ordinal = None
    element: Type = None

    @property
    def size(self):
        return (self.index.high - self.index.low + 1) * self.element.size


@dataclass(eq=False)
class Record(Type):
    fields: tuple = ()  # of (name, type)

    @property
    def size(self):
        return sum(kind.size for _, kind in self.fields)


INTEGER = Ordinal("integer", low=-MODEST, high=MODEST)
BOOLEAN = Ordinal("boolean", high=1, literals=("false", "true"))
CHAR = Ordinal("char", high=255)
REAL = Type("real")


def quoted(text):
    return "'" + text.replace("'", "''") + "'"


def is_ordinal(kind):
    return isinstance(kind, Ordinal)


def is_integer(kind):
    return is_ordinal(kind) and kind.base is INTEGER


def is_string(kind):
    return isinstance(kind, String)


def is_array(kind):
    return isinstance(kind, Array)


def is_structured(kind):
    return isinstance(kind, (Array, Record))


def alike(kind):
    """The test for the types whose values can be brought into this one."""
    if is_ordinal(kind):
        return lambda other: is_ordinal(other) and other.base is kind.base
    return is_string if is_string(kind) else exactly(kind)


def exactly(kind):
    return lambda other: other is kind


def parts(kind):
    """Yields each part of a value, and the whole, as the steps that lead there and its type.
    A step is a field's name or an index type."""
    yield (), kind
    inner = [(kind.index, kind.element)] if is_array(kind) else getattr(kind, "fields", ())
    for step, part in inner:
        for steps, last in parts(part):
            yield (step, *steps), last


@dataclass(frozen=True)
class Value:
    """An expression. The bounds are on its ordinal number, its length or its magnitude."""
    text: str
    low: float = 0
    high: float = 0

    def __str__(self):
        return self.text

    @property
    def magnitude(self):
        return max(abs(self.low), abs(self.high))


def any_value(text, kind):
    if is_ordinal(kind):
        return Value(text, kind.low, kind.high)
    return Value(text, 0, kind.room if is_string(kind) else MODEST)


@dataclass(frozen=True)
class Place:
    text: str
    kind: Type
    writable: bool = True

    def __str__(self):
        return self.text


@dataclass(frozen=True)
class View:
    """An array that carries its bounds. Pascal's open arrays lose theirs, so there the text is a
    pointer to the first element."""
    text: str
    kind: Type  # of the elements
    bounds: tuple  # of (low, high), as texts
    writable: bool
    may_be_empty: bool

    @property
    def count(self):
        return " * ".join(f"({high} - {low} + 1)" for low, high in self.bounds) or "1"


@dataclass(frozen=True)
class Formal:
    name: str
    kind: Type
    by_reference: bool
    rank: int = 0  # how many times `array of` stands before the type
    may_be_empty: bool = False


@dataclass(frozen=True)
class Routine:
    name: str
    formals: tuple
    result: Type
    cost: int


@dataclass
class Block:
    """What the statements of one routine add to it as they are made."""
    temporaries: list = field(default_factory=list)
    cost: int = 1  # roughly, the statements that one call runs
    may_exit: bool = True


@dataclass(frozen=True)
class Scope:
    constants: tuple = ()  # of (Value, type)
    places: tuple = ()
    counters: tuple = ()  # of (Value, type): nothing changes them while a statement runs
    views: tuple = ()
    routines: tuple = ()
    block: Block = None
    result: Place = None
    repeats: int = 1  # how often the loops around may run this
    in_loop: bool = False
    is_constant: bool = False
    is_pure: bool = False

    def plus(self, **more):
        return replace(self, **{key: getattr(self, key) + tuple(more[key]) for key in more})

    def steady(self):
        """Its expressions give the same value however often they are evaluated."""
        return Scope(self.constants, counters=self.counters, block=self.block)

    def pure(self):
        """What a function may use if the order of evaluation is not to matter."""
        return replace(self, is_pure=True,
                       places=tuple(replace(place, writable=False) for place in self.places),
                       views=tuple(replace(view, writable=False) for view in self.views),
                       routines=tuple(routine for routine in self.routines if routine.result))
