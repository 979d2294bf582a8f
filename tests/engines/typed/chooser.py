"""Random choices, names, and the choice between spellings."""
import random
from enum import Enum


class Form(Enum):
    PLAIN = "a main program and its units"
    SHARED = "a process, all of whose variables another could write"
    MONITOR = "a monitor's routine"
    RELAYED = "a process that assigns through entries, and calls through cobegin"
    PASCAL = "Free Pascal"


class Chooser:
    def __init__(self, seed, form, portable, omitted):
        self.random = random.Random(seed)
        self.form, self.portable, self.omitted = form, portable, omitted
        self.in_pascal = form is Form.PASCAL
        self.has_semaphores = form not in (Form.MONITOR, Form.PASCAL)
        self.recklessness = self.pick([0, 0, 0, 0.004, 0.015, 0.05])
        self.names = self.statement_count = 0
        self.types = []

    def chance(self, probability):
        return self.random.random() < probability

    def pick(self, choices):
        return self.random.choice(choices)

    def between(self, low, high):
        return self.random.randint(low, high)

    def several(self, low, high, make):
        return [make() for _ in range(self.between(low, high))]

    def attempt(self, weights, *arguments):
        """Calls makers, drawn by their weights, until one finds what it needs in the scope."""
        for _ in range(1000):
            made = self.random.choices(list(weights), weights.values())[0](*arguments)
            if made is not None:
                return made
        raise LookupError(f"none of {[maker.__name__ for maker in weights]} can make anything")

    def slips(self, scope, rarity=1):
        """Whether to leave out what keeps an operation from failing. Rare ones slip more often."""
        return self.chance(self.recklessness * rarity) and not scope.is_constant

    def name(self, stem):
        self.names += 1
        return f"{stem}{self.names}"

    def spell(self, clang, pascal):
        return pascal if self.in_pascal else clang

    def is_kept(self):
        """Numbers a statement. Shrinking leaves some out, once they have made their choices."""
        self.statement_count += 1
        return self.statement_count not in self.omitted
