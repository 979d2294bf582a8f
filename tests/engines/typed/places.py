"""Variables and their parts, open arrays and slices, and the arguments of calls."""
from dataclasses import replace

from .chooser import Chooser
from .model import INTEGER, Place, View, exactly, is_array, is_integer, parts

DEAREST = 1500  # no call is made that would take its routine's cost past this


class Places(Chooser):
    def place(self, scope, wanted, depth=1, writable=False, subscripts=None):
        """A variable or a part of one, whose type passes the test `wanted`; or else None."""
        roots = [root for root in scope.places + scope.views
                 if (root.writable or not writable) and not getattr(root, "may_be_empty", False)
                 and any(wanted(kind) for _, kind in parts(root.kind))]
        if not roots:
            return None
        root, scope = self.pick(roots + roots[-3:] * 2), subscripts or scope
        while isinstance(root, View):
            root = self.row(root, self.within(scope, *root.bounds[0], depth - 1))
        return self.part(scope, root, wanted, depth)

    def part(self, scope, root, wanted, depth):
        steps, kind = self.pick([part for part in parts(root.kind) if wanted(part[1])])
        text = root.text
        for step in steps:
            if isinstance(step, str):
                text += f".{step}"
            else:
                text = self.subscripted(text, self.fitting(scope, step, depth - 1))
        return Place(text, kind, root.writable)

    def steady_place(self, scope, wanted, writable=True):
        """One that can be named twice in a statement."""
        return self.place(scope, wanted, 1, writable, subscripts=scope.steady())

    def subscripted(self, array, subscript):
        joined = self.chance(0.5) and array.endswith("]")
        return f"{array[:-1]}, {subscript}]" if joined else f"{array}[{subscript}]"

    def within(self, scope, low, high, depth):
        """An integer between bounds that are known only at run time."""
        inside = f"Within({self.integer(scope, depth)}, {low}, {high})"
        if self.slips(scope) and not self.portable:
            return self.pick([f"{low} - 1 + Zero", f"{high} + 1 + Zero"])
        return self.pick([inside, inside, low, high])

    def row(self, view, subscript):
        rest = replace(view, bounds=view.bounds[1:])
        text = self.spell(self.subscripted(view.text, subscript),
                          f"({view.text} + ({subscript} - {view.bounds[0][0]}) * {rest.count})")
        if rest.bounds:
            return replace(rest, text=text, may_be_empty=False)
        return Place(text + self.spell("", "^"), view.kind, view.writable)

    def named_view(self, name, element, rank, writable, may_be_empty):
        rows = [name, f"{name}[low({name})]"][:rank]
        bounds = tuple(self.spell((f"low({row})", f"high({row})"),
                                  (f"{name}_low{level}", f"{name}_high{level}"))
                       for level, row in enumerate(rows))
        return View(name, element, bounds, writable, may_be_empty)

    def slice(self, scope, view, may_be_empty):
        low, high = view.bounds[0]
        slack = " + 1" * may_be_empty, " - 1" * may_be_empty
        first = self.within(scope.steady(), low, high + slack[0], 0)
        last = self.within(scope.steady(), first + slack[1], high, 0)
        rest = replace(view, bounds=view.bounds[1:])
        return replace(view, bounds=((first, last), *view.bounds[1:]), text=self.spell(
            f"{view.text}[{first}..{last}]", f"({view.text} + ({first} - {low}) * {rest.count})"))

    def fixed_view(self, scope, formal):
        """Returns a view of an array with constant bounds, and whether it can be sliced."""
        def indexes(kind):
            found = []
            while is_array(kind) and len(found) < formal.rank:
                found, kind = [*found, kind.index], kind.element
            return found if kind is formal.kind and len(found) == formal.rank else None

        place = self.steady_place(scope, indexes, formal.by_reference)
        if not place:
            return None, False
        bounds = tuple((INTEGER.literal(index.low), INTEGER.literal(index.high))
                       for index in indexes(place.kind))
        text = self.spell(place.text, f"To_{formal.kind.name}(@{place})")
        return View(text, formal.kind, bounds, place.writable, False), is_integer(place.kind.index)

    def open_argument(self, scope, formal):
        views = [view for view in scope.views
                 if view.kind is formal.kind and len(view.bounds) >= formal.rank
                 and view.writable >= formal.by_reference
                 and view.may_be_empty <= (formal.may_be_empty and len(view.bounds) == formal.rank)]
        view, sliceable = self.fixed_view(scope, formal)
        if views and (not view or self.chance(0.7)):
            view, sliceable = self.pick(views), True
        if not view:
            return None
        while len(view.bounds) > formal.rank:
            view = self.row(view, self.within(scope.steady(), *view.bounds[0], 0))
        if sliceable and self.chance(0.5):
            view = self.slice(scope, view, formal.may_be_empty)
        return self.spell(view.text, ", ".join([view.text, *map(", ".join, view.bounds)]))

    def argument(self, scope, formal, depth):
        if formal.rank:
            return self.open_argument(scope, formal)
        if formal.by_reference:
            return self.place(scope, exactly(formal.kind), depth, writable=True)
        return self.fitting(scope, formal.kind, depth)

    def call(self, scope, routine, depth, fuel=None):
        arguments = [self.argument(scope, formal, depth) for formal in routine.formals]
        if None in arguments:
            return None
        scope.block.cost += routine.cost * scope.repeats
        return f"{routine.name}({', '.join(map(str, [fuel or self.between(0, 2), *arguments]))})"

    def affordable(self, scope, wanted):
        """A routine whose result passes the test, or None."""
        routines = [routine for routine in scope.routines if wanted(routine.result)
                    and scope.block.cost + routine.cost * scope.repeats < DEAREST]
        return self.pick(routines) if routines else None
