// Decides conditions about operations on bits with Z3's bit-vectors.
//
// An integer is translated modulo a power of two, which is chosen large enough
// wherever it is compared. What has no translation is an unknown in its range.

#include "Prove/Solve/Decide.h"
#include "Prove/Terms/Substitute.h"

namespace arx::proof {

/// The width of a two's complement number that holds the range; 0 if none does.
static unsigned widthOf(Interval Range) {
  if (!Range.hasLow() || !Range.hasHigh())
    return 0;
  unsigned Width = 1;
  while (
      !Interval{-(WideInt{1} << (Width - 1)), (WideInt{1} << (Width - 1)) - 1}
           .contains(Range))
    ++Width;
  return Width;
}

/// The exponent of a power of two, and 0 for any other number.
static unsigned exponentOf(WideInt N) {
  return (N & (N - 1)) == 0 ? widthOf({0, N}) - 2 : 0;
}

namespace {

class BitProblem {
public:
  explicit BitProblem(Engine &E)
      : C(E.translator().context()), Z3(E, Theory::Linear, E.Work) {}

  void add(Term Condition) { Z3.add(truth(Condition)); }
  bool isImpossible() { return Z3.check({}) == Answer::Impossible; }

private:
  Z3_ast number(WideInt N, unsigned Width) {
    Z3_ast Size = Z3_mk_numeral(C, decimal(magnitude(N)).c_str(),
                                Z3_mk_bv_sort(C, Width));
    return N < 0 ? Z3_mk_bvneg(C, Size) : Size;
  }

  Z3_ast resized(Z3_ast X, unsigned From, unsigned To, bool Signed = true) {
    if (To <= From)
      return Z3_mk_extract(C, To - 1, 0, X);
    return Signed ? Z3_mk_sign_ext(C, To - From, X)
                  : Z3_mk_zero_ext(C, To - From, X);
  }

  Z3_ast unknown(Term T, unsigned Width) {
    const unsigned Own = widthOf(T->Range);
    if (Own == 0)
      return Z3_mk_fresh_const(C, "any", Z3_mk_bv_sort(C, Width));
    Z3_ast &X = Unknowns[T.node()];
    if (!X) {
      X = Z3_mk_fresh_const(C, "bits", Z3_mk_bv_sort(C, Own));
      Z3.add(Z3_mk_bvsle(C, number(T->Range.Low, Own), X));
      Z3.add(Z3_mk_bvsle(C, X, number(T->Range.High, Own)));
    }
    return resized(X, Own, Width);
  }

  Z3_ast make(Term T, unsigned Width) {
    auto Of = [&](Term Part) { return bits(Part, Width); };
    if (T.does(OpKind::And))
      return Z3_mk_bvand(C, Of(T.lhs()), Of(T.rhs()));
    if (T.does(OpKind::Or))
      return Z3_mk_bvor(C, Of(T.lhs()), Of(T.rhs()));
    if (T.does(OpKind::Xor))
      return Z3_mk_bvxor(C, Of(T.lhs()), Of(T.rhs()));
    if (T.is(Kind::Choice))
      return Z3_mk_ite(C, truth(T.condition()), Of(T.ifTrue()),
                       Of(T.ifFalse()));
    if (T.is(Kind::Constant) || T.is(Kind::Sum)) {
      Z3_ast Sum = number(offset(T), Width);
      for (const Addend &Part : addends(T))
        Sum = Z3_mk_bvadd(
            C, Sum, Z3_mk_bvmul(C, number(Part.Factor, Width), Of(Part.Atom)));
      return Sum;
    }
    if (T.is(Kind::Monomial)) {
      Z3_ast Product = number(1, Width);
      for (const Term Factor : T->Arguments)
        Product = Z3_mk_bvmul(C, Product, Of(Factor));
      return Product;
    }
    const unsigned Exponent =
        T.is(Kind::Wrap) || T.is(Kind::FloorDiv) ? exponentOf(T->Number) : 0;
    if (Exponent == 0)
      return unknown(T, Width);
    if (T.is(Kind::Wrap))
      return resized(bits(T.operand(), Exponent), Exponent, Width,
                     T->Range.Low < 0);
    return Z3_mk_extract(C, Width + Exponent - 1, Exponent,
                         bits(T.operand(), Width + Exponent));
  }

  /// `T` modulo 2 to the `Width`, or a condition, which has no width.
  Z3_ast bits(Term T, unsigned Width) {
    if (Z3_ast Known = Done.lookup({T.node(), Width}))
      return Known;
    return Done[{T.node(), Width}] =
               T->Is == Sort::Bool ? makeTruth(T) : make(T, Width);
  }

  Z3_ast makeTruth(Term T) {
    if (T.is(Kind::Constant))
      return T.isTrue() ? Z3_mk_true(C) : Z3_mk_false(C);
    if (T.is(Kind::Not))
      return Z3_mk_not(C, truth(T.operand()));
    if (T.is(Kind::And)) {
      const auto Parts =
          map_to_vector(T->Arguments, [&](Term X) { return truth(X); });
      return Z3_mk_and(C, Parts.size(), Parts.data());
    }
    if (const unsigned Width =
            T.has(ComparesWithZero) ? widthOf(T.operand()->Range) : 0) {
      Z3_ast X = bits(T.operand(), Width);
      return T.is(Kind::Zero) ? Z3_mk_eq(C, X, number(0, Width))
                              : Z3_mk_bvsge(C, X, number(0, Width));
    }
    Z3_ast Holds = Z3_mk_fresh_const(C, "holds", Z3_mk_bool_sort(C));
    // A quantifier can only be false at some position.
    if (T.is(Kind::ForAll))
      Z3.add(Z3_mk_implies(
          C, truth(open(T, T.pool().variable(T.variable()->Is))), Holds));
    return Holds;
  }

  Z3_ast truth(Term T) { return bits(T, 0); }

  Z3_context C;
  Solver Z3;
  DenseMap<std::pair<const Node *, unsigned>, Z3_ast> Done;
  DenseMap<const Node *, Z3_ast> Unknowns;
};

} // namespace

static bool worksOnBits(Term T) {
  return T->Vague && anyPart(T, [](Term Part) {
           return Part.is(Kind::Operation) && Part->Is == Sort::Int;
         });
}

Verdict decideOnBits(Engine &E, Point At, Term Goal) {
  Slice Known = At.relevant(Goal, Trust::Free, Method::brief(E).MaxFacts);
  erase_if(Known.Facts, [](const Fact *F) { return F->Holds->Nonlinear; });
  if (!worksOnBits(Goal) &&
      none_of(Known.Facts, [](const Fact *F) { return worksOnBits(F->Holds); }))
    return {};
  // The index of a loop has no range of its own, so a number with one replaces
  // it.
  Substitution Bounded;
  for (const Term Condition : At.path())
    forEachPart(Condition, [&](Term Part) {
      if (Part.is(Kind::Apply) && Part->Is == Sort::Int &&
          Part->Arguments.empty() && !Part->Range.hasLow() &&
          isEvident(At, within(Part, {0, MaxElements})))
        Bounded.map(
            Part, E.Terms.apply(E.Terms.declare({.Range = {0, MaxElements}})));
      return !Part.has(Binds);
    });
  BitProblem Problem(E);
  Problem.add(!Bounded(Goal));
  for (const Fact *F : Known.Facts)
    Problem.add(Bounded(F->Holds));
  if (!Problem.isImpossible())
    return {};
  Verdict Result{Verdict::Outcome::Proved};
  relyOn(Known.Facts, Result.Used);
  return Result;
}

} // namespace arx::proof
