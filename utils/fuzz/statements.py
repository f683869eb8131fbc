"""Generates ordinary C++: loops, branches, variables and stores."""

from dataclasses import replace

from arrays import imap
from patterns import window
from scalars import access, arithmetic, condition, expression, small
from values import (ANY_RANK, ARITHMETIC, DATA, INT, Array, Extent, Index,
                    Scalar, Scope, Source, fault)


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
    if g.chance(0.15) and (other := access(g, scope, array, 1)):
        test = " && ".join(guards + other[1]) or "true"
        return f"if ({test}) std::swap({target}, {other[0]});"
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
    shifted = g.chance(0.2)
    if shifted:
        # Starting from 1 makes `i - 1` an index too.
        inner = replace(inner, indices=inner.indices
                        + (Index(f"({i} - 1)", extent),))
    body = block(g, inner, depth - 1)
    if g.chance(0.3 if len(scope.exits) == 2 else 0.8):
        body.insert(g.random.randint(0, len(body)),
                    f"if ({condition(g, inner, 1).text}) "
                    f"{g.random.choice(scope.exits)}")

    used = i in g.subscripts
    less, first = fault("<", "<=", used), fault("0", "-1", used)
    heads = [f"for (Int {i} = {first}; {i} {less} {extent}; ++{i})"] * 4
    heads += [
        f"for (Int {i} = {extent}{fault(' - 1', '', used)}; {i} >= 0; --{i})",
        f"for (Int {i} = {extent}; {i}-- {fault('>', '>=', used)} 0;)",
        f"for (Int {i} = {first}; {i} != {extent}; ++{i})",
        f"for (const Int {i} : iota({extent}{fault('', ' + 1', used)}))",
        f"for (Int {i} = 1; {i} {less} {extent}; {i} += 2)",
        f"for (Int {i} = 1; {i} {less} {extent}; {i} *= 2)"]
    for j in outer:
        last = j + fault("", " + 1", used)
        heads += [f"for (Int {i} = 0; {i} <= {last}; ++{i})",
                  f"for (Int {i} = {j} + 1; {i} {less} {extent}; ++{i})"] * 2
    if shifted:
        first = fault("1", "0", f"«({i} - 1)¦" in "".join(body))
        heads = [f"for (Int {i} = {first}; {i} < {extent}; ++{i})"]
    return "\n".join([f"{g.random.choice(heads)} {{", *body, "}"])


def recursion(g: Source, scope: Scope) -> str | None:
    """A loop as a lambda that calls itself, and captures what it uses."""
    arrays = [a for a in scope.arrays if a.writable and len(a.shape) == 1
              and a.shape[0].is_named and a.name[0] != "w"]
    if not arrays or scope.indices:
        return None
    a, go = g.random.choice(arrays), g.fresh("go")
    i, type = g.fresh("i"), a.element.type
    old = a.element._replace(text=f"{a.name}({i})")
    inner = Scope(scalars=scope.scalars + (old,) * 2, passes=10**7)
    x = small(expression(g, inner, type, g.pick(0, 1), exact=True))
    if type in ARITHMETIC:
        x = small(arithmetic(old, g.pick(*"+-*"), x, type))
    body = f"{old.text} = {x.text};"
    size = f"{a.name}.size()"
    g.suits_sac = False
    if g.chance(0.7):
        return (f"{{ const auto {go} = [&](auto self, Nat left) -> void {{ "
                f"if (left == 0 || {fault(f'left > {size}', 'false')}) return;"
                f" const Int {i} = {size} - left; {body} "
                f"self(self, left - 1); }}; {go}({go}, {size}); }}")
    return (f"if ({size} {fault('>', '>=')} 0) {{ const auto {go} = [&]("
            f"auto self, Fin<{a.shape[0].spell('')}> {i}) -> void {{ "
            f"{body} if ({i} {fault('>', '>=')} 0) self(self, {i} - 1); "
            f"}}; {go}({go}, {size} - 1); }}")


def whole(g: Source, scope: Scope, a: Array) -> str:
    """Assigns an array, perhaps from itself, and perhaps several times."""
    if a.shape != (ANY_RANK,) and g.chance(0.2):
        return (f"{a.name} = " + g.random.choice(
            [f"reverse({a.name});", f"rotate(1, {a.name}, along(0));"]))
    if a.element.type in ARITHMETIC and g.chance(0.2):
        type = a.element.type
        return (f"{{ {a.name} {g.random.choice('+-*')}= reverse({a.name}); "
                f"{a.name} = min(max({a.name}, {type}(1)), {type}(8)); }}")
    if len(a.shape) > 1 and g.chance(0.3):
        inner, i = g.indices(scope, a.shape[:1])
        row = imap(g, inner, a.shape[1:], a.element.type, stored=True)
        name = inner.indices[-1].name
        return (f"for ({i} = 0; {name} {fault('<', '<=')} {a.shape[0]}; "
                f"++{name}) {a.name}({name}) = {row.name};")
    if a.element.type in ARITHMETIC and a.shape != (ANY_RANK,) and (
            g.chance(0.5) and not any(x.constant for x in a.shape)):
        step = window(g, scope, a)
        assert step is not None
        x = small(step.element._replace(text="x"))
        if not x.error:
            return (f"for (Int step = 0; step < {g.random.randint(1, 6)}; "
                    f"++step) {a.name} = map([]({x.type} x) "
                    f"{{ return {x.text}; }}, {step.name});")
    new = imap(g, scope, a.shape, a.element.type, stored=True)
    return f"{a.name} = {new.name};"


def each(g: Source, scope: Scope, variable: Scalar) -> str | None:
    """A range-for."""
    arrays = [a for a in scope.arrays if not a.element.error]
    if not arrays or scope.passes > 1:
        return None
    a = g.random.choice(arrays)
    x = a.element._replace(text=g.fresh("x"))
    inner = replace(scope, passes=10**6, scalars=(x, x, variable), arrays=())
    return (f"for (const {x.type} {x.text} : {a.name}) "
            f"{variable.text} = {stored(g, inner, variable.type)};")


def checked(g: Source, scope: Scope, depth: int) -> str:
    """An index from data, which `check` makes usable."""
    extent: Extent = g.extent(scope)
    i = g.fresh("at")
    g.orderly &= not scope.indices
    value = expression(g, scope, INT, 1).text
    inner = replace(scope, indices=scope.indices + (Index(i, extent),))
    body = "\n".join(block(g, inner, depth - 1))
    return (f"{{ const Int {i} = std::abs({value} % 3);\n"
            f"check({i} {fault('<', '<=', i in body)} {extent});\n{body}\n}}")


def statement(g: Source, scope: Scope, depth: int) -> str:
    targets = [a for a in scope.arrays if a.writable]
    variable = g.random.choice(scope.variables)
    roll = g.random.random()
    found = None
    if g.aliased and g.chance(0.3):
        found = recursion(g, scope)
    if found:
        return found
    if depth > 0 and roll < (0.35 if scope.passes > 1 or g.aliased else 0.7):
        found = loop(g, scope, depth)
    elif depth > 0 and roll < 0.45:
        found = "\n".join([f"if ({condition(g, scope, 2).text}) {{",
                           *block(g, scope, depth - 1), "} else {",
                           *block(g, scope, 0), "}"])
    elif depth > 0 and roll < 0.48:
        found = checked(g, scope, depth)
    elif g.chance(0.1):
        found = each(g, scope, variable)
    elif g.chance(0.05):
        found = binary_search(g, scope, variable)
    elif targets and scope.passes < 10:
        target = g.random.choice(targets)
        found = whole(g, scope, target)
        if target.lent:
            found = f"if (!keep) {{ {found} }}"
    elif targets and g.chance(0.75):
        found = store(g, scope, g.random.choice(targets))
    return found or f"{variable.text} = {stored(g, scope, variable.type)};"


def block(g: Source, scope: Scope, depth: int) -> list[str]:
    return [statement(g, scope, depth)
            for _ in range(g.random.choice([1, 1, 2]))]
