"""The routines that go with each type. A program gets those that it names."""
from .chooser import Form
from .model import is_array, is_ordinal, is_string, is_structured


def each_part(kind, statement):
    """Returns the declarations and statements that do something to each part of X, and of Y."""
    if is_array(kind):
        return (f"var I: {kind.index.name}; ", f"for I := low(X) to high(X) do "
                f"{statement('[I]', kind.element.name)}")
    return "", "; ".join(statement(f".{field}", part.name) for field, part in kind.fields)


def show(maker, kind):
    if is_structured(kind):
        variables, body = each_part(kind, lambda step, name: f"Show_{name}(X{step})")
    else:
        variables, body = "", f"write({maker.laid_out('X', kind)}, ',')"
    return f"procedure Show_{kind.name}(X: {kind.name}); {variables}begin {body} end;"


def clear(kind):
    """Pascal gives a variable no first value."""
    if is_structured(kind):
        variables, body = each_part(kind, lambda step, name: f"Clear_{name}(X{step})")
    elif is_ordinal(kind):
        variables, body = "", f"X := {kind.literal(min(max(0, kind.low), kind.high))}"
    else:
        variables, body = "", "X := ''" if is_string(kind) else "X := 0"
    return f"procedure Clear_{kind.name}(var X: {kind.name}); {variables}begin {body} end;"


def same(kind):
    """Pascal compares neither arrays nor records."""
    variables, body = "", "Result := X = Y"
    if is_structured(kind):
        variables, body = each_part(
            kind, lambda step, name: f"if not Same_{name}(X{step}, Y{step}) then exit(false)")
    return (f"function Same_{kind.name}(X, Y: {kind.name}): boolean; {variables}"
            f"begin Result := true; {body} end;")


def assign(maker, name):
    """Between open arrays, which may overlap."""
    return maker.spell(
        f"procedure Assign_{name}(var X: array of {name}; Y: array of {name}); begin X := Y end;",
        f"procedure Assign_{name}(X, Y: To_{name}; Count: integer); var I: integer; "
        "begin for I := 0 to Count - 1 do X[I] := Y[I] end;")


def relay(name):
    return (f"synchroniser Relay_{name}; entry Store(var Target: {name}; Source: {name});\n"
            f"begin repeat select noguard: accept Store(var X: {name}; Y: {name}) then X := Y;\n"
            "  noguard: terminate end forever end;")


def enumeration_helpers(maker, name):
    yield f"Nth_{name}", maker.spell(
        f"function Nth_{name}(N: integer): {name}; var X: {name}; begin inc(X, N); exit(X) end;",
        f"function Nth_{name}(N: integer): {name}; begin if (N < 0) or (N > ord(high({name}))) "
        f"then Fail; exit({name}(N)) end;")
    if maker.in_pascal:
        yield f"Name_{name}", (f"function Name_{name}(X: {name}): ansistring; "
                               "begin WriteStr(Result, X) end;")


def helpers(maker, kind):
    """Yields the name and the text of each."""
    name = kind.name
    if is_ordinal(kind) and kind.literals and name != "boolean":
        yield from enumeration_helpers(maker, name)
    yield f"Show_{name}", show(maker, kind)
    yield f"First_{name}", f"function First_{name}(X, Y: {name}): {name}; begin exit(X) end;"
    yield f"Second_{name}", f"function Second_{name}(X, Y: {name}): {name}; begin exit(Y) end;"
    yield f"Swap_{name}", (f"function Swap_{name}(var X: {name}; Y: {name}): {name}; "
                           f"begin Swap_{name} := X; X := Y end;")
    if maker.form is Form.RELAYED:
        yield f"Relay_{name}", relay(name)
    if maker.in_pascal:
        yield f"To_{name}", f"type To_{name} = ^{name};"
        yield f"Clear_{name}", clear(kind)
        yield f"Same_{name}", same(kind)
    yield f"Assign_{name}", assign(maker, name)
