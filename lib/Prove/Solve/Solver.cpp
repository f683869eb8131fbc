// Puts problems to Z3, and reads its solutions.

#include "Prove/Solve/Solver.h"
#include <climits>

namespace arx::proof {

Solver::Solver(Engine &E, Theory Level, uint64_t Work)
    : Z3(E.translator()), Level(Level) {
  Z3_solver_inc_ref(C, Problem);
  Z3_params Options = Z3_mk_params(C);
  Z3_params_inc_ref(C, Options);
  auto Set = [&](const char *Name, uint64_t Value) {
    Z3_params_set_uint(C, Options, Z3_mk_string_symbol(C, Name), Value);
  };
  // To Z3, a limit of 0 is none.
  Set("rlimit", std::clamp<uint64_t>(Work, 1, UINT_MAX));
  // On products, the newer arithmetic solver can run long between counted
  // steps.
  Set("arith.solver", Level == Theory::Cuts ? 6 : 2);
  Set("relevancy", 0);
  // Z3 would otherwise take over the compiler's handling of interrupts.
  Z3_params_set_bool(C, Options, Z3_mk_string_symbol(C, "ctrl_c"), false);
  Z3_solver_set_params(C, Problem, Options);
  Z3_params_dec_ref(C, Options);
}

Solver::~Solver() {
  if (Solution)
    Z3_model_dec_ref(C, Solution);
  Z3_solver_dec_ref(C, Problem);
}

void Solver::addRange(Term Atom) {
  Z3_ast X = Z3.translate(Atom, Level);
  if (Atom->Range.hasLow())
    add(Z3_mk_ge(C, X, Z3.number(Atom->Range.Low)));
  if (Atom->Range.hasHigh())
    add(Z3_mk_le(C, X, Z3.number(Atom->Range.High)));
}

Answer Solver::check(TermRange Assumed) {
  const auto Literals =
      map_to_vector(Assumed, [&](Term X) { return Z3.translate(X, Level); });
  const Z3_lbool Found =
      Z3_solver_check_assumptions(C, Problem, Literals.size(), Literals.data());
  if (Found == Z3_L_UNDEF || Z3_get_error_code(C) != Z3_OK)
    return Answer::Unknown;
  if (Found == Z3_L_TRUE) {
    Z3_model Latest = Z3_solver_get_model(C, Problem);
    if (!Latest)
      return Answer::Unknown;
    Z3_model_inc_ref(C, Latest);
    if (Z3_model Earlier = std::exchange(Solution, Latest))
      Z3_model_dec_ref(C, Earlier);
    return Answer::Possible;
  }
  Z3_ast_vector Needed = Z3_solver_get_unsat_core(C, Problem);
  Z3_ast_vector_inc_ref(C, Needed);
  Core.clear();
  for (unsigned I = 0; I < Z3_ast_vector_size(C, Needed); ++I) {
    const auto *At = find(Literals, Z3_ast_vector_get(C, Needed, I));
    if (At == Literals.end()) {
      Core.assign(Assumed.begin(), Assumed.end());
      break;
    }
    Core.push_back(Assumed[At - Literals.begin()]);
  }
  Z3_ast_vector_dec_ref(C, Needed);
  return Answer::Impossible;
}

static std::optional<WideInt> parse(StringRef Digits) {
  const bool Negative = Digits.consume_front("-");
  if (Digits.size() > 36)
    return std::nullopt;
  WideInt Value = 0;
  for (const char Digit : Digits)
    Value = 10 * Value + (Digit - '0');
  return Negative ? -Value : Value;
}

std::optional<WideInt> Solver::valueOf(Term T) {
  if (!Solution || (T->Is == Sort::Float && Level != Theory::Floats))
    return std::nullopt;
  Z3_ast Value = nullptr;
  if (!Z3_model_eval(C, Solution, Z3.translate(T, Level), true, &Value))
    return std::nullopt;
  if (T->Is == Sort::Bool) {
    const Z3_lbool Truth = Z3_get_bool_value(C, Value);
    if (Truth == Z3_L_UNDEF)
      return std::nullopt;
    return Truth == Z3_L_TRUE ? 1 : 0;
  }
  if (T->Is == Sort::Float) {
    if (Z3_fpa_is_numeral_nan(C, Value))
      return isSingle(T->Element) ? 0x7FC00000 : 0x7FF8000000000000;
    Value = Z3_simplify(C, Z3_mk_fpa_to_ieee_bv(C, Value));
  }
  if (!Z3_is_numeral_ast(C, Value))
    return std::nullopt;
  return parse(Z3_get_numeral_string(C, Value));
}

} // namespace arx::proof
