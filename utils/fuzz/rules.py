"""Generates rewrite rules, and code that they match or just fail to."""

from contracts import OPAQUE
from parameters import new_input, number
from values import (BOOL, DATA, DOUBLE, FLOAT, INT, UINT, Array, Scalar, Scope,
                    Source, bind, breach, data, fault)

RULE = "[[arx::rewrite]] Rule"


def marker(name: str) -> str:
    """An identity, which keeps a rule from matching in other kernels."""
    return f"template <class A> A {name}(const A &a) {{ return a; }}\n"


def on_other_types(g: Source, scope: Scope, lines: list[str]) -> Scope:
    """A rule for one instance of a template, and a call of any instance."""
    name, type = g.helper(), g.pick(UINT, UINT, "std::uint8_t")
    a = new_input(g, type, g.pick(*g.extents))
    operator, holds = g.pick(("<", "false"), (">", "true"), (">=", "true"))
    g.helpers[name] = (
        f"{marker(name)}{RULE} {name}_rule(View<{type}, n> a, Int x) "
        f"{{ expects(x {fault('< 0', '< 2')}); "
        f"return rule({name}(a {operator} x), "
        f"imap(a.size(), [](Int) {{ return {holds}; }})); }}")
    x = f"{g.pick(INT, 'int', 'int', 'short', DOUBLE)}({g.pick(-1, -5, 3)})"
    return bind(g, scope, lines, Array(
        Scalar(f"{name}({a.name} {operator} {x})", BOOL, 1), a.shape))


def across_a_change(g: Source, scope: Scope, lines: list[str]) -> Scope:
    """Two maps that a rule joins, unless what the first reads has changed."""
    name, type, held = g.helper(), g.pick(FLOAT, INT), g.fresh("held")
    a = new_input(g, type, g.pick(*g.extents))
    g.helpers[name] = (
        f"{marker(name)}{RULE} {name}_rule({type} (*f)({type}), "
        f"{type} (*h)({type}), View<{type}, n> a) "
        f"{{ return rule({name}(map(f, map(h, a))), "
        f"map([&]({type} x) {{ return {fault('f(h(x))', 'h(f(x))')}; }}, "
        "a)); }")
    holder, place = type, ""
    for level in range(g.pick(0, 1, 2, 2, 3)):
        outer, path = g.pick(*[(f"struct {{ {holder} part; }}", ".part")] * 2,
                             (f"std::type_identity_t<{holder}[2]>", "[1]"),
                             (f"std::array<{holder}, 2>", "[0]"))
        holder, place = f"{held}_{level}", path + place
        lines.append(f"typedef {outer} {holder};")
    place, first = held + place, g.fresh("first")
    lines += [f"{holder} {held}{{}}; {place} = 2;",
              f"const auto {first} = map([&]({type} x) "
              f"{{ return x * {place}; }}, {a.name});",
              g.pick("", f"{place} = 3;", f"{place} += 1;",
                     f"[&] {{ {place} = 3; }}();")]
    return bind(g, scope, lines, Array(Scalar(
        f"{name}(map([]({type} x) {{ return x + 1; }}, {first}))", type,
        3 * DATA + 1), a.shape))


def between_callees(g: Source, scope: Scope, lines: list[str]) -> Scope:
    """An assumed rule replaces one function by another, which may call it."""
    name, shift = g.helper(), g.random.randint(1, 3)
    x, slow = number(g, g.fresh("x"), INT, 0, DATA), f"x / {2**shift}"
    g.helpers[name] = (
        f"{OPAQUE} Int {name}(Int x) {{ return {slow}; }}\n"
        f"{OPAQUE} Int {name}_quick(Int x);\n"
        f"[[arx::rewrite, arx::assumed]] Rule {name}_rule(Int x) "
        f"{{ expects(x >= 0); return rule({name}(x), {name}_quick(x)); }}\n"
        f"Int {name}_quick(Int x) {{ if (x > {g.random.randint(3, DATA)}) "
        f"return x >> {shift}; "
        f"return x > 0 ? {breach(slow, f'{name}(x)')} : {slow}; }}")
    g.give(lines, data(f"{name}(std::max<Int>({x}, 0))", INT))
    return scope
