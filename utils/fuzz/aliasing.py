"""Generates writes that reach memory by another name than its reader's."""

from arrays import imap
from contracts import OPAQUE
from parameters import (borrower, new_input, new_output, number, owner,
                        pass_array, reference)
from statements import stored
from values import (ARITHMETIC, INT, Array, Extent, Leniency, Scalar, Scope,
                    Source, breach, data, fault)

# An index that is far outside every array.
FAR = "(Int{1} << 40)"


def overwrite(g: Source, target: str) -> str:
    return g.pick(
        f"{target}(0) = {FAR};", f"RefOf<Int, 1>{{{target}}} = -{FAR};",
        f"for (Int i = 0; i < {target}.size(); ++i) {target}(i) += {FAR};")


def gather(g: Source, at: Array, table: Array) -> str:
    """Statements that return a number, read through `at` or a copy of it."""
    copy = g.pick(
        f"const auto &own = {at.name};", f"const auto &own = {at.name};",
        f"const ArrayOf<Int, 1> own = {at.name};",
        f"const auto own = reverse({at.name});",
        f"ArrayOf<Int, 1> own({at.name}.size()); "
        f"RefOf<Int, 1>{{own}} = {at.name};")
    return f"{copy} return " + g.pick(
        f"{table.name}(own(0));", f"{table.element.type}(sum(own.size(), "
        f"[&](Int i) {{ return {table.name}(own(i)); }}));")


def spoiled(g: Source, scope: Scope, lines: list[str]) -> Scope:
    """An array of Fin is read after a write that may have broken it."""
    length, below = g.pick(*g.extents) + 1, g.pick(*g.extents) + 1
    table = new_input(g, g.pick(*ARITHMETIC), below)
    other = Array(data(g.fresh("other"), INT), (length,), writable=True)
    at = Array(data(g.fresh("at"), INT), (length,), g.chance(0.3), below)
    if g.chance(0.4):
        owner(g, other, g.pick("{}", "{}", "{} &"), 0, f"{below} - 1", "true")
    else:
        pass_array(g, other, 0, f"{below} - 1", shared=True)
    pass_array(g, at, 0, f"{below} - 1", shared=True)
    g.leniency, g.orderly = max(g.leniency, Leniency.ON_OVERLAP), False

    viewed, name = borrower(at._replace(writable=False)), g.helper()
    sizes = "".join(f"Is<{x}>, " for x in g.sizes)
    passed = "".join(f"{x}_, " for x in g.sizes)
    if at.writable:
        g.helpers[name] = (
            f"{OPAQUE} void {name}({sizes}{viewed} from, {borrower(other)} to)"
            f" {{ {overwrite(g, 'to')} }}")
        lines.append(
            f"{name}({passed}{at.name}, {breach(other.name, at.name)});")
    else:
        lines.append(overwrite(g, other.name))
    body, type, name = gather(g, at, table), table.element.type, g.helper()
    g.helpers[name] = (f"{OPAQUE} {type} {name}({sizes}{viewed} {at.name}, "
                       f"{borrower(table)} {table.name}) {{ {body} }}")
    g.give(lines, data(g.pick(f"{name}({passed}{at.name}, {table.name})",
                              f"[&] {{ {body} }}()"), type))
    g.give(lines, Scalar(f"sum({other.name})", INT, 0))
    return scope


def replaced(g: Source, scope: Scope, lines: list[str]) -> Scope:
    """An Array of the caller's is given new memory, among other effects."""
    type, extent = g.pick(*ARITHMETIC), g.pick(*g.extents)
    keep = number(g, g.fresh("keep"), "bool", 0, 1)
    passes = number(g, g.fresh("passes"), INT, 0, 2)
    # A range of their own keeps other arguments out of these.
    low, high = 1, 5

    def new_list(passing: str, lends: str) -> str:
        return owner(g, Array(data(g.fresh("list"), type), (extent,)), passing,
                     low, high, lends, "dyn").name

    target = new_list("{} &", keep)
    part = pass_array(g, Array(data(g.fresh("out"), type), (extent,), True),
                      low, high, shared=True).name
    counter = data(g.fresh("counter"), "std::int16_t")
    reference(g, counter, changed=True)
    if g.chance(0.4):
        source = new_list("const {} &", "false")
        if g.chance(0.3):
            g.parameters[-1] = g.parameters[-1]._replace(argument=target)
        new = g.pick(f"{source} * 2", f"concat({target}, {source})")
    else:
        new = g.pick(f"ArrayOf<{type}, 1>(3)", f"reverse({target})", imap(
            g, scope, (g.pick(*g.extents),), type, stored=True).name)
    effects = [f"if (!{keep}) {target} = {new};", f"{counter.text} = 3;",
               f"check({passes} != 0);", f"{part} = {stored(g, scope, type)};",
               f"if ({target}.size() {fault('>', '>=')} 0) {target}(0) = 7;"]
    g.random.shuffle(effects)
    lines += effects
    return scope


def part_written(g: Source, scope: Scope, lines: list[str]) -> Scope:
    """A store to a sub-array whose rank may be known only at run time."""
    type, rank = g.pick(*ARITHMETIC), g.pick(1, 2, 2, 3)
    shape = tuple(g.pick(*g.extents) + 1 for _ in range(min(rank, 2)))
    shape += (Extent(constant=2),) * (rank - len(shape))
    out = new_output(g, type, *shape, strided=0.6)
    depth = number(g, g.fresh("depth"), INT, 0, rank)
    corner = ", ".join(g.pick("0", f"{x}{fault(' - 1', '')}") for x in shape)
    length = g.pick(f"std::clamp<Int>({depth}, 0, {rank})", str(rank - 1))
    part = f"{out.name}.sub(take({length}, Vec<{rank}>({corner})))"
    x = stored(g, scope, type)
    lines.append(g.pick(f"{part} = {x};", f"{part} = reverse({part});",
                        f"{part} += {x};"))
    return scope
