"""Generates ordinary C++: loops, branches, variables and stores."""

from dataclasses import replace

from arrays import imap
from scalars import access, condition, expression, small
from values import (ANY_RANK, DATA, INT, Array, Extent, Index, Scalar, Scope,
                    Source, fault)


def stored(g: Source, scope: Scope, type: str) -> str:
    return small(expression(g, scope, type, 2, exact=True)).text


def store(g: Source, scope: Scope, array: Array) -> str | None:
    found = access(g, scope, array, 1)
    if found is None:
        return None
    target, guards = found
    type = array.element.type
    old = Scalar(target, type, array.element.bound)
    value = stored(g, replace(scope, scalars=scope.scalars + (old,) * 3), type)
    test = f"if ({' && '.join(guards)}) " if guards else ""
    return f"{test}{target} = {value};"


def binary_search(g: Source, scope: Scope, variable: Scalar) -> str | None:
    lists = [a for a in scope.arrays if len(a.shape) == 1
             and ANY_RANK not in a.shape and not a.element.error]
    if not lists:
        return None
    a = g.random.choice(lists)
    key = expression(g, scope, INT, 0).text
    return (f"{{ const Int key = {key}; Int low = 0, high = {a.shape[0]}; "
            f"while (low {fault('<', '<=')} high) {{ "
            f"const Int middle = low + (high - low) / 2; "
            f"if (double({a.name}(middle)) < double(key)) low = middle + 1; "
            f"else high = middle{fault('', ' - 1')}; }} "
            f"{variable.text} = {variable.type}(low % {DATA + 1}); }}")


def loop(g: Source, scope: Scope, depth: int) -> str:
    shapes = [x for a in scope.arrays if a.writable for x in a.shape
              if x != ANY_RANK]
    extent = (g.random.choice(shapes) if shapes and scope.passes < 10**5
              and g.chance(0.7) else g.extent(scope))
    inner, _ = g.indices(scope, (extent,))
    i = inner.indices[-1].name
    outer = [j for j, below in scope.indices if below == extent]
    less = fault("<", "<=")
    first = fault("0", "-1")
    heads = [f"for (Int {i} = {first}; {i} {less} {extent}; ++{i})"] * 4
    heads += [
        f"for (Int {i} = {extent}{fault(' - 1', '')}; {i} >= 0; --{i})",
        f"for (Int {i} = 1; {i} {less} {extent}; {i} += 2)",
        f"for (Int {i} = 1; {i} {less} {extent}; {i} *= 2)"]
    for j in outer:
        heads += [f"for (Int {i} = 0; {i} <= {j}{fault('', ' + 1')}; ++{i})",
                  f"for (Int {i} = {j} + 1; {i} {less} {extent}; ++{i})"] * 2
    if g.chance(0.2):
        # Starting from 1 makes `i - 1` an index too.
        heads = [f"for (Int {i} = {fault('1', '0')}; {i} < {extent}; ++{i})"]
        inner = replace(inner, indices=inner.indices
                        + (Index(f"({i} - 1)", extent),))

    body = block(g, inner, depth - 1)
    if g.chance(0.3):
        body.insert(g.random.randint(0, len(body)),
                    f"if ({condition(g, inner, 1).text}) "
                    f"{g.random.choice(['break', 'continue'])};")
    return "\n".join([f"{g.random.choice(heads)} {{", *body, "}"])


def checked(g: Source, scope: Scope, depth: int) -> str:
    """An index from data, which `check` makes usable."""
    extent: Extent = g.extent(scope)
    i = g.fresh("at")
    value = expression(g, scope, INT, 1).text
    inner = replace(scope, indices=scope.indices + (Index(i, extent),))
    return "\n".join([
        f"{{ const Int {i} = std::abs({value} % 3);",
        f"check({i} {fault('<', '<=')} {extent});",
        *block(g, inner, depth - 1), "}"])


def statement(g: Source, scope: Scope, depth: int) -> str:
    targets = [a for a in scope.arrays if a.writable]
    variable = g.random.choice(scope.variables)
    roll = g.random.random()
    found = None
    if depth > 0 and roll < (0.85 if scope.passes == 1 else 0.35):
        found = loop(g, scope, depth)
    elif depth > 0 and roll < 0.45:
        found = "\n".join([f"if ({condition(g, scope, 2).text}) {{",
                           *block(g, scope, depth - 1), "} else {",
                           *block(g, scope, 0), "}"])
    elif depth > 0 and roll < 0.48:
        found = checked(g, scope, depth)
    elif g.chance(0.05):
        found = binary_search(g, scope, variable)
    elif targets and scope.passes < 10:
        a = g.random.choice(targets)
        whole = imap(g, scope, a.shape, a.element.type, stored=True)
        found = f"{a.name} = {whole.name};"
    elif targets and g.chance(0.75):
        found = store(g, scope, g.random.choice(targets))
    return found or f"{variable.text} = {stored(g, scope, variable.type)};"


def block(g: Source, scope: Scope, depth: int) -> list[str]:
    return [statement(g, scope, depth)
            for _ in range(g.random.choice([1, 1, 2]))]
