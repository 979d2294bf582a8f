"""What generate.py asks of each part of the language."""


def block(heading, lines, ending="end;"):
    return [heading, *("  " + line for line in lines), ending]


class Feature:
    """Part of the language: what it declares, and the statements with which processes use it."""

    def __init__(self, maker):
        self.maker, self.pick, self.chance = maker, maker.pick, maker.chance

    def declarations(self):
        return []

    def setup(self):
        """Statements of the main program, before the cobegin."""
        return []

    def prologue(self, process):
        return []

    def launches(self):
        return []

    def results(self):
        """Expressions that the main program prints at the end."""
        return []

    def statement(self):
        raise NotImplementedError
