// Writes terms as Z3 expressions.

#include "Prove/Solve/Solver.h"

namespace arx::proof {

static void flatten(Term T, Application &Into) {
  Into.Name.push_back(static_cast<uint64_t>(T->Form) << 8 |
                      static_cast<uint64_t>(T->Element));
  if (T.has(Binds)) {
    Into.Name.push_back(T->Id);
    return;
  }
  Into.Name.push_back(T->Head ? T->Head->Id : static_cast<uint64_t>(T->Number));
  if (T.is(Kind::Wrap))
    Into.Name.push_back(static_cast<uint64_t>(T->Range.High));
  if (T.is(Kind::FloorDiv))
    Into.Name.push_back(static_cast<uint64_t>(T->Number >> 64));
  Into.Name.push_back(T->Arguments.size());
  for (const Term Argument : T->Arguments) {
    if (Argument->Is == Sort::Vec || Argument->Is == Sort::Memory) {
      flatten(Argument, Into);
      continue;
    }
    // No kind has this number.
    Into.Name.push_back(
        ~uint64_t{0} << 16 | static_cast<uint64_t>(Argument->Is) << 8 |
        static_cast<uint64_t>(Argument->Is == Sort::Float ? Argument->Element
                                                          : Scalar::I64));
    Into.Arguments.push_back(Argument);
  }
}

Application applicationOf(Term Atom) {
  Application Result;
  flatten(Atom, Result);
  return Result;
}

Translator::Translator() {
  Z3_config Config = Z3_mk_config();
  Z3_set_param_value(Config, "auto_config", "false");
  C = Z3_mk_context(Config);
  Z3_del_config(Config);
  // An error then shows as an unknown answer, and does not end the process.
  Z3_set_error_handler(C, nullptr);
}

Z3_ast Translator::number(WideInt Value) {
  if (Value == static_cast<int64_t>(Value))
    return Z3_mk_int64(C, static_cast<int64_t>(Value), Z3_mk_int_sort(C));
  return Z3_mk_numeral(C, decimal(Value).c_str(), Z3_mk_int_sort(C));
}

Z3_sort Translator::sortFor(Term T, Theory Level) {
  if (T->Is == Sort::Int)
    return Z3_mk_int_sort(C);
  if (T->Is == Sort::Bool)
    return Z3_mk_bool_sort(C);
  if (Level != Theory::Floats)
    return Z3_mk_uninterpreted_sort(C, Z3_mk_string_symbol(C, "float"));
  return isSingle(T->Element) ? Z3_mk_fpa_sort_32(C) : Z3_mk_fpa_sort_64(C);
}

Z3_ast Translator::uninterpreted(Term T, Theory Level) {
  Application Parts = applicationOf(T);
  SmallVector<Z3_ast, 4> Arguments;
  SmallVector<Z3_sort, 4> Domain;
  for (const Term Argument : Parts.Arguments) {
    Arguments.push_back(translate(Argument, Level));
    Domain.push_back(sortFor(Argument, Level));
  }
  Parts.Name.push_back(static_cast<uint64_t>(T->Is));
  Parts.Name.push_back(Level == Theory::Floats ? 1 : 0);
  Z3_func_decl &Function = Functions[std::move(Parts.Name)];
  if (!Function)
    Function = Z3_mk_func_decl(
        C, Z3_mk_int_symbol(C, static_cast<int>(Functions.size())),
        Domain.size(), Domain.data(), sortFor(T, Level));
  return Z3_mk_app(C, Function, Arguments.size(), Arguments.data());
}

Z3_ast Translator::floatOperation(Term T, ArrayRef<Z3_ast> Arguments) {
  if (T->Arguments.front()->Is != Sort::Float)
    return nullptr;
  Z3_ast Nearest = Z3_mk_fpa_rne(C);
  const Operator What = operatorOf(T);
  const PartsOf<Z3_ast> X(What.Does, Arguments);
  switch (What.Does) {
  case OpKind::Add:
    return Z3_mk_fpa_add(C, Nearest, X.lhs(), X.rhs());
  case OpKind::Mul:
    return Z3_mk_fpa_mul(C, Nearest, X.lhs(), X.rhs());
  case OpKind::Div:
    return Z3_mk_fpa_div(C, Nearest, X.lhs(), X.rhs());
  case OpKind::Neg:
    return Z3_mk_fpa_neg(C, X.operand());
  case OpKind::Abs:
    return Z3_mk_fpa_abs(C, X.operand());
  case OpKind::Eq:
    return Z3_mk_fpa_eq(C, X.lhs(), X.rhs());
  case OpKind::Lt:
    return Z3_mk_fpa_lt(C, X.lhs(), X.rhs());
  case OpKind::Le:
    return Z3_mk_fpa_leq(C, X.lhs(), X.rhs());
  case OpKind::Cast:
    return Z3_mk_fpa_to_fp_float(C, Nearest, X.operand(),
                                 sortFor(T, Theory::Floats));
  case OpKind::Math:
    break;
  default:
    return nullptr;
  }
  switch (What.Fn) {
  case MathFn::Sqrt:
    return Z3_mk_fpa_sqrt(C, Nearest, Arguments.front());
  case MathFn::Floor:
    return Z3_mk_fpa_round_to_integral(C, Z3_mk_fpa_rtn(C), Arguments.front());
  case MathFn::Ceil:
    return Z3_mk_fpa_round_to_integral(C, Z3_mk_fpa_rtp(C), Arguments.front());
  case MathFn::Trunc:
    return Z3_mk_fpa_round_to_integral(C, Z3_mk_fpa_rtz(C), Arguments.front());
  default:
    return nullptr;
  }
}

Z3_ast Translator::make(Term T, Theory Level) {
  auto Of = [&](Term Part) { return translate(Part, Level); };
  auto Arguments = [&] { return map_to_vector<4>(T->Arguments, Of); };
  const unsigned Count = T->Arguments.size();
  const bool HasFloats = Level == Theory::Floats;
  switch (T->Form) {
  case Kind::Constant:
    if (T->Is == Sort::Int)
      return number(T->Number);
    if (T->Is == Sort::Bool)
      return T.isTrue() ? Z3_mk_true(C) : Z3_mk_false(C);
    if (!HasFloats)
      break;
    return Z3_mk_fpa_to_fp_bv(
        C,
        Z3_mk_unsigned_int64(C, static_cast<uint64_t>(T->Number),
                             Z3_mk_bv_sort(C, bitWidth(T->Element))),
        sortFor(T, Level));
  case Kind::Sum: {
    SmallVector<Z3_ast, 4> X = Arguments();
    for (unsigned I = 0; I < Count; ++I)
      if (T->Factors[I] != 1)
        X[I] = Z3_mk_mul(C, 2, std::array{number(T->Factors[I]), X[I]}.data());
    if (T->Number != 0)
      X.push_back(number(T->Number));
    return X.size() == 1 ? X[0] : Z3_mk_add(C, X.size(), X.data());
  }
  case Kind::Monomial:
    if (Level < Theory::Nonlinear)
      break;
    return Z3_mk_mul(C, Count, Arguments().data());
  case Kind::Choice:
    return Z3_mk_ite(C, Of(T.condition()), Of(T.ifTrue()), Of(T.ifFalse()));
  case Kind::NonNegative:
    return Z3_mk_ge(C, Of(T.operand()), number(0));
  case Kind::Zero:
    return Z3_mk_eq(C, Of(T.operand()), number(0));
  case Kind::Identical:
    return Z3_mk_eq(C, Of(T.lhs()), Of(T.rhs()));
  case Kind::Not:
    return Z3_mk_not(C, Of(T.operand()));
  case Kind::And:
    return Z3_mk_and(C, Count, Arguments().data());
  case Kind::IsNaN:
    if (!HasFloats)
      break;
    return Z3_mk_fpa_is_nan(C, Of(T.operand()));
  case Kind::Operation:
    if (Z3_ast Exact = HasFloats ? floatOperation(T, Arguments()) : nullptr)
      return Exact;
    break;
  default:
    break;
  }
  return uninterpreted(T, Level);
}

Z3_ast Translator::translate(Term T, Theory Level) {
  auto &Known = Done[static_cast<size_t>(Level)];
  if (Z3_ast Found = Known.lookup(T.node()))
    return Found;
  return Known[T.node()] = make(T, Level);
}

} // namespace arx::proof
