"""Generates calls that are proved from a callee's signature and `expects`."""

from dataclasses import dataclass, replace

from arrays import array
from parameters import borrower, new_input, number
from scalars import expression
from statements import statement, stored
from values import (ARITHMETIC, FLOAT, INT, REALS, Array, Extent, Index,
                    Leniency, Scalar, Scope, Source, bind, breach, data, fault,
                    listed, spelled)

OPAQUE = "[[arx::opaque]]"


@dataclass
class Callee:
    """A function whose parameters have the names of their arguments."""
    name: str
    scope: Scope
    parameters: list[str]
    arguments: list[str]

    def take(self, type: str, name: str, argument: str = "") -> None:
        self.parameters.append(f"{type} {name}")
        self.arguments.append(argument or name)

    def define(self, g: Source, result: str, body: str) -> str:
        """Returns the call. Sometimes the body is at the end of a descent."""
        head = g.pick(OPAQUE, OPAQUE, "inline")
        if "expects" not in body and g.chance(0.3):
            own = ", ".join(x.split()[-1] for x in self.parameters)
            self.take("Nat", "depth", str(g.random.randint(0, 2)))
            body = (f"if (depth > 0) return {self.name}({own}, "
                    f"depth{fault(' - 1', '')});\n{body}")
        g.helpers[self.name] = (f"{head} {result} {self.name}("
                                f"{', '.join(self.parameters)}) {{\n{body} }}")
        return f"{self.name}({', '.join(self.arguments)})"


def outline(g: Source, scope: Scope) -> Callee:
    """Passes on the sizes, a number and some arrays, one perhaps twice."""
    callee = Callee(g.helper(), Scope(), [], [])
    for size in g.sizes:
        callee.take(f"Is<{size}>", f"{size}_",
                    f"{size}_{fault('', ' + 1', size == 'n')}")
    arrays = [a for a in scope.arrays if all(x.is_named for x in a.shape)]
    for a in arrays[-2:] or [new_input(g, FLOAT, g.pick(*g.extents))]:
        callee.take(borrower(a), a.name)
        callee.scope = callee.scope.plus(a._replace(lent=False))
        if a.writable and g.chance(0.5):
            twin = a._replace(element=a.element._replace(text=g.fresh("twin")),
                              writable=g.chance(0.3), lent=False)
            callee.take(borrower(twin), twin.name, a.name)
            callee.scope = callee.scope.plus(twin)
    x = g.random.choice(scope.scalars)
    callee.take(g.pick("{}", "const {} &").format(x.type), "given", x.text)
    callee.scope = callee.scope.plus(x._replace(text="given"))
    return callee


def computed(g: Source, scope: Scope, lines: list[str]) -> Scope:
    """A callee that returns an array of a written shape."""
    callee = outline(g, scope.read_only())
    a = array(g, callee.scope)
    extents = ", ".join(fault(x.spell(""), (x + 1).spell("")) for x in a.shape)
    call = callee.define(g, f"Array<{a.element.type}, {extents}>",
                         f"return {a.name};")
    return bind(g, scope, lines, Array(a.element._replace(text=call), a.shape))


def performed(g: Source, scope: Scope, lines: list[str]) -> Scope:
    """A callee that changes a new array, and a number that may be in it."""
    type = g.pick(*ARITHMETIC)
    a = Array(data(g.fresh("w"), type), (g.pick(*g.extents) + 1,), True)
    variable = data(g.fresh("v"), type)
    lines += [f"ArrayOf<{type}, 1> {a.name}({listed(a.shape)});",
              f"{type} {variable.text} = {stored(g, scope, type)};"]
    callee = outline(g, scope.plus(a))
    callee.take(f"{type} &", variable.text, g.pick("", f"{a.name}(0)"))
    lines.append(callee.define(g, "void", statement(
        g, callee.scope.changing(variable), 2)) + ";")
    return scope.plus(a).changing(variable)


def located(g: Source, scope: Scope, lines: list[str]) -> Scope:
    """A callee that finds an index, which its caller then uses."""
    extent = g.pick(*g.extents)
    a = new_input(g, g.pick(*ARITHMETIC), extent)
    callee, at = outline(g, scope.read_only().plus(a)), g.fresh("at")
    variable = data(g.fresh("v"), a.element.type)
    found = g.pick(
        f"{extent}{fault(' - 1', '')}", f"{extent} / 2", f"argmax({a.name})",
        f"std::abs({expression(g, callee.scope, INT, 1).text}) % {extent}")
    fin, filled = f"Fin<{extent.spell('')}>", f"{extent} > 0"
    test, form = breach(filled, "true"), g.random.randrange(4)
    if form == 0:
        start = f"const Int {at} = " + callee.define(
            g, fin, f"expects({filled}); return {found};")
    elif form == 1:
        never, test = g.helper(), "true"
        g.helpers[never] = (f"[[noreturn]] inline void {never}() "
                            f"{{ {breach('check(false); absurd();', '')} }}")
        start = f"const Int {at} = " + callee.define(
            g, fin, f"if ({extent} == 0) {never}(); return {found};")
    else:
        callee.take(f"{fin} &", at)
        start = g.pick(f"Int {at}; ", f"Int {at}; ", f"{fin} {at} = 0; ")
        start += f"{variable.text} = " + callee.define(
            g, variable.type, f"{at} = 0; " + g.pick("", f"{at} = {found}; ")
            + f"return {a.name}({at});")
    if form < 2 or g.chance(0.6):
        inner = replace(scope.plus(a), indices=(Index(at, extent),))
        start += (f"; {variable.text} = {a.name}({at}) > 2 ? {a.name}({at}) : "
                  + stored(g, inner, variable.type))
    lines.append(f"{variable.type} {variable.text} = 0; "
                 f"if ({test}) {{ {start}; }}")
    return scope.changing(variable)


def through_references(g: Source, scope: Scope, lines: list[str]) -> Scope:
    """A callee of numbers alone, which writes its results."""
    name, type = g.helper(), g.pick(*ARITHMETIC)
    inner = Scope(scalars=(data("x", type),), passes=10**7)
    sizes = "".join(f"Int {size}_, " for size in g.sizes)
    passed = "".join(f"{size}_, " for size in g.sizes)
    first, second = g.fresh("v"), g.fresh("u")
    declared, part = g.pick(("Vec<2>", "[0]"), ("Vec<2>", "[1]"), (INT, ""))
    g.helpers[name] = (
        f"{breach(OPAQUE, '[[arx::external]]')} void {name}({sizes}{type} x, "
        f"{type} &y, {declared} &z) {{ y = {stored(g, inner, type)}; "
        f"z{part} = {stored(g, inner.plus(data('y', type)), INT)}; }}")
    lines.append(f"{type} {first} = 1; {declared} {second}{{}}; {name}("
                 f"{passed}{stored(g, scope, type)}, {first}, {second});")
    g.give(lines, data(second + part, INT))
    return scope.changing(data(first, type))


def built_recursively(g: Source, scope: Scope, lines: list[str]) -> Scope:
    """A recursive lambda whose result has a size of the function's."""
    type, extent = g.pick(*ARITHMETIC), g.pick(*g.extents)
    a, make = new_input(g, type, extent), g.fresh("make")
    depth = number(g, g.fresh("depth"), INT, 0, 3)
    first = breach(a.name, f"ArrayOf<{type}, 1>(1)")
    again = g.pick("{}", "reverse({})").format("self(self, d - 1)")
    lines.append(f"const auto {make} = [&](auto self, Nat d) -> "
                 f"Array<{type}, {spelled(a.shape)}> {{ if (d == 0) "
                 f"return {first}; return {again}; }};")
    made = f"{make}({make}, std::max<Int>({depth}, 0))"
    scope = bind(g, scope, lines, Array(data(made, type), (extent,)))
    g.give(lines, data(f"imap({extent}, [&](Int i) "
                       f"{{ return {scope.arrays[-1].name}(i); }})", type))
    return scope


def of_any_rank(g: Source, scope: Scope, lines: list[str]) -> Scope:
    """A precondition that alone says that two shapes agree."""
    name, type = g.helper(), g.pick(INT, *REALS)
    shape: tuple[Extent, ...] = tuple(g.random.sample(g.extents, g.pick(1, 2)))
    a, top = new_input(g, type, *shape), g.fresh("top")
    limit = stored(g, scope, INT)
    test = g.pick("all({} < {})", "all({} != {})", "!arx::any({} > {})")
    g.helpers[name] = (
        f"{OPAQUE} {type} {name}(View<{type}, dyns> a, View<{type}, dyns> b) "
        f"{{ expects({test.format('a', 'b')}); "
        f"return sum(a {g.pick(*'+-')} b); }}")
    filled = f"{type}(20 + {limit})"
    lines += [f"const auto {top} = " + breach(
        f"full({listed(shape)}, {filled})", f"Array<{type}>({filled})") + ";",
        f"check({test.format(a.name, top)});"]
    g.leniency = Leniency.ALWAYS
    g.give(lines, Scalar(f"{name}({a.name}, {top})", type, 0))
    return scope
