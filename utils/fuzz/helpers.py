"""Generates the functions that a kernel calls."""

from values import INT, Scalar, Source, fault


def definitions(name: str) -> list[str]:
    """Each takes p below 50 and q below 7, and gives at most 100 in size."""
    head = f"Int {name}(Nat p, Nat q)"
    return [
        f"{head} {{ return {fault('q == 0', 'p == 0')} ? Int(p) : "
        f"{name}(q, p % q); }}",
        f"{head} {{ if (q == 0) return p % 100; "
        f"return ({name}(p / 2, q - 1) * 3 + q) % 100; }}",
        f"{head} {{ decreases(q, p); if (q == 0) return p % 100; "
        f"return p > 9 ? {name}(p / 3, q) : "
        f"{name}(p + 20, q{fault(' - 1', '')}); }}",
        f"[[arx::opaque]] Fin<{fault('60', '55')}> {name}(Nat p, Fin<7> q) "
        "{ expects(p < 50); return p + q; }",
        f"[[arx::external]] Fin<{fault('7', '8')}> {name}_place(Int x) "
        "{ static volatile Int seven = 7; return x % seven; }\n"
        f"{head} {{ constexpr Int table[] = {{3, 1, 4, 1, 5, 9, 2}}; "
        f"return table[{name}_place(p + q)]; }}",
        f"Int {name}_wrap(Int x) {{ return x % 50; }}\n"
        f"[[arx::rewrite]] Rule {name}_rule(Nat x) "
        f"{{ expects(x {fault('<', '<=')} 50); "
        f"return rule({name}_wrap(x), x); }}\n"
        f"{head} {{ return {name}_wrap(p) + {name}_wrap(p + 9 * q); }}",
        f"{head} {{ switch (q % {fault('3', '4')}) {{ case 0: return p; "
        "case 1: return -p; case 2: break; default: absurd(); } return 5; }",
        f"{head} {{ enum class Sign {{ minus, zero, plus }}; Int x = 0; "
        "switch (Sign(q % 3)) { case Sign::plus: x = 2 * p; [[fallthrough]]; "
        "case Sign::minus: x -= p; break; case Sign::zero:; } return x; }",
        f"{head} {{ Int rest = p, steps = 0; "
        f"while (rest {fault('>', '>=')} q) "
        "{ rest /= 2; steps = (steps + rest) % 100; } return steps; }",
        f"{head} {{ Int twice = 0; for (Int i = 0; i < q; ++i) "
        f"{{ invariant(twice == 2 * i); twice += 2; }} "
        f"prove(twice {fault('<=', '<')} 2 * q); return p - twice; }}",
        f"{head} {{ const std::array<Int, 4> digits = {{p % 3, q, 7, p / 9}}; "
        "Int i = 0; do { if (digits[i] == 2) return i; } "
        f"while (++i {fault('<', '<=')} 4); return digits[q % 4]; }}",
        f"{head} {{ return std::get<0>(fold(q, std::tuple<Int, Int>(p, 1), "
        "[](auto both, Int i) { auto [x, y] = both; "
        "return std::tuple(y, (x + y * i) % 100); })); }",
        f"{head} {{ struct Span {{ Int low, high; }}; const Span all = reduce("
        "[](Span x, Span y) { return Span{min(x.low, y.low), "
        "max(x.high, y.high)}; }, Span{11, 0}, p, [&](Int i) "
        "{ return Span{i * q % 11, i * q % 11}; }); "
        "return all.high - all.low; }",
        f"struct {name}_Sum {{ Int total = 0; {name}_Sum &operator+=(Int x) "
        "{ total += x; return *this; } Int half() const { return total / 2; } "
        f"}};\n{head} {{ {name}_Sum both; (both += p) += q; "
        "return both.half(); }",
        f"{head} {{ const std::array<Int, 3> x = {{p % 2, q % 2, 1}}, "
        "y = {q % 3, 1, 1}; return x == y ? p : x != y && p > q ? q : -1; }",
        f"{head} {{ switch (q % 3) {{ case 0: Int x; x = p; return x + 1; "
        "case 1: x = q; [[fallthrough]]; default: x = p - q; return x; } }",
        f"{head} {{ constexpr auto at = [](Fin<{fault('7', '8')}> i) "
        "{ constexpr Int table[] = {2, 7, 1, 8, 2, 8, 1}; return table[i]; }; "
        "return at(q) + at(p % 7); }",
        f"constexpr auto {name}_table = [] {{ std::array<Int, 70> t{{}}; "
        "for (Int i = 0; i < 70; ++i) t[i] = i * i % 97; return t; }();\n"
        f"{head} {{ return {name}_table[p + {fault('3', '4')} * q]; }}",
        *(f"constexpr Int {name}_mode() "
          "{ return std::is_constant_evaluated() ? 1 : 2; }\n"
          f"{head} {{ {type} x = {name}_mode(); return p * x - q; }}"
          for type in ("constexpr Nat", "const Fin<3>")),
        f"template <class T> T {name}(T p, T q) {{ struct Both {{ T x, y; }}; "
        "auto [x, y] = p < q ? Both{p, q} : Both{q, p}; return y - x; }"]


def helper_call(g: Source, x: Scalar, y: Scalar) -> Scalar:
    """Defines a function of two Ints, and calls it."""
    name = g.helper()
    g.helpers[name] = g.random.choice(definitions(name))
    g.suits_sac &= "external" not in g.helpers[name]
    return Scalar(f"Int({name}(std::abs({x.text} % 50), "
                  f"std::abs({y.text} % 7)))", INT, 100)
