// Finds cheaper forms of integer operations from what is known about them.

#include "Optimize/Simplify/IndexArithmetic.h"

namespace arx::opt {

namespace {

class Shortener {
public:
  Shortener(Builder &B, IntegerFacts &Known) : B(B), Known(Known) {}

  Value *run(Value *V) {
    markExact(V);
    const Op &O = *V->Def;
    Value *Better = nullptr;
    if (O.Kind == OpKind::Min || O.Kind == OpKind::Max)
      Better = extremum(O);
    else if (O.is(Trait::Divides))
      Better = division(O);
    else if (O.Kind == OpKind::Pick)
      Better = eitherWay(O);
    else if (V->Ty == Type::index())
      Better = shorten(V);
    if (!Better && O.Kind == OpKind::Cast && V->Ty == Type::index() &&
        O.operand()->Ty.Element == Scalar::U64)
      Better = asSigned(O.operand(), MaxDepth);
    return Better ? Better : V;
  }

private:
  /// The levels of an expression that are rewritten or counted.
  static constexpr unsigned MaxDepth = 5;

  /// Facts hold from here on, so only the latest operation may rest on them.
  Value *markExact(Value *V) {
    if (V->Def && !Known.isAtom(V) && V->Def->Parent == B.current() &&
        V->Def == B.current()->Ops.back() &&
        (V->Def->Kind == OpKind::Cast || isSigned(V->Ty.Element)))
      V->Def->Exact = true;
    return V;
  }

  Value *arithmetic(OpKind Kind, Value *X, Value *Y, bool Exact) {
    return markExact(
        B.create({.Kind = Kind, .Exact = Exact}, {X, Y}, X->Ty).front());
  }

  static unsigned productsIn(const Monomial &T) {
    if (T.Factors.empty())
      return 0;
    return T.Factors.size() - (T.Coefficient == 1 || T.Coefficient == -1);
  }

  static unsigned operationsIn(const Polynomial &P) {
    unsigned Count = P.terms().empty() ? 0 : P.terms().size() - 1;
    for (const Monomial &T : P.terms())
      Count += productsIn(T) + count_if(T.Factors, [](const Value *V) {
                 return V->Ty != Type::index();
               });
    return Count + (P.newest() && all_of(P.terms(), [](const auto &T) {
                      return T.Coefficient < 0;
                    }));
  }

  unsigned operationsIn(Value *V, unsigned Depth) {
    if (!V->Def || Depth == 0 || Known.isAtom(V))
      return 0;
    unsigned Count = 1;
    for (Value *X : V->Def->Operands)
      Count += operationsIn(X, Depth - 1);
    return Count;
  }

  /// Computes `P`, whose value fits an I64, with what it adds ahead of what it
  /// subtracts. Returns null if a coefficient does not fit.
  Value *emit(const Polynomial &P) {
    constexpr IntRange Limits{-INT64_MAX, INT64_MAX};
    if (!P.isSmall() || any_of(P.terms(), [&](const Monomial &T) {
          return !Limits.contains({T.Coefficient, T.Coefficient});
        }))
      return nullptr;
    // No part of a sum of natural numbers is larger than the whole.
    const bool Exact = all_of(P.terms(), [&](const Monomial &T) {
      return T.Coefficient > 0 && productsIn(T) <= 1 &&
             all_of(T.Factors, [&](Value *V) {
               return Known.isNonNegative(Polynomial::atom(V));
             });
    });
    SmallVector<Monomial, 4> Terms(P.terms());
    sort(Terms, [](const auto &X, const auto &Y) {
      auto Order = [](const Monomial &T) {
        const SmallVector<unsigned, 2> Ids(
            map_range(T.Factors, [](const Value *V) { return V->Id; }));
        return std::tuple(T.Coefficient < 0, Ids.empty(), !productsIn(T), Ids);
      };
      return Order(X) < Order(Y);
    });
    Value *Sum = B.index(0);
    for (const Monomial &T : Terms) {
      Value *Product = B.index(std::abs(static_cast<int64_t>(T.Coefficient)));
      for (Value *Factor : T.Factors)
        Product = arithmetic(OpKind::Mul, Product,
                             markExact(B.cast(Scalar::I64, Factor)), Exact);
      Sum = arithmetic(T.Coefficient < 0 ? OpKind::Sub : OpKind::Add, Sum,
                       Product, Exact);
    }
    return Sum;
  }

  /// Replaces one `x / d * d + x % d` by `x`.
  std::optional<Polynomial> recombine(const Polynomial &P) {
    Values Atoms;
    for (const Monomial &T : P.terms())
      append_range(Atoms, T.Factors);
    for (Value *Rem : Atoms)
      for (Value *Div : Atoms) {
        if (!Rem->definedBy(OpKind::Rem) || !Div->definedBy(OpKind::Div) ||
            Rem->Def->Operands != Div->Def->Operands)
          continue;
        const auto [Scale, Rest] = P.factor(Rem);

        const Polynomial Whole =
            Rest +
            (Scale * (Known.formOf(Rem->Def->lhs()) -
                      (Known.formOf(Rem->Def->rhs()) * Polynomial::atom(Div))));
        if (Whole.factor(Div).first == 0)
          return Whole;
      }
    return std::nullopt;
  }

  Value *shorten(Value *V) {
    const Polynomial P = Known.formOf(V);
    if (const std::optional<Polynomial> Whole = recombine(P))
      return emit(*Whole);
    if (operationsIn(P) >= operationsIn(V, MaxDepth))
      return nullptr;
    // A shorter form that is not known to be exact would hide the polynomial.
    Value *Short = emit(P);
    return Short && Known.formOf(Short) == P ? Short : nullptr;
  }

  /// Moves a conversion from U64 inside arithmetic, which wraps alike in both.
  Value *asSigned(Value *V, unsigned Depth) {
    if (!V->Def || !V->Def->is(Trait::Ring) || Depth == 0)
      return markExact(B.cast(Scalar::I64, V));
    Value *X = asSigned(V->Def->lhs(), Depth - 1);
    Value *Y = asSigned(V->Def->rhs(), Depth - 1);
    return arithmetic(V->Def->Kind, X, Y, false);
  }

  Value *extremum(const Op &O) {
    const Polynomial Gap = Known.formOf(O.rhs()) - Known.formOf(O.lhs());
    const bool IsMin = O.Kind == OpKind::Min;
    if (Known.isNonNegative(Gap))
      return IsMin ? O.lhs() : O.rhs();
    if (Known.isNonNegative(0 - Gap))
      return IsMin ? O.rhs() : O.lhs();
    return nullptr;
  }

  /// The side of a Pick that equals the other wherever that one is picked, as
  /// `i` does in `n == 1 ? 0 : i`.
  Value *eitherWay(const Op &O) {
    const Polynomial Gap = Known.formOf(O.ifTrue()) - Known.formOf(O.ifFalse());
    for (const bool Holds : {true, false}) {
      const IntegerFacts::Scope InCase(Known);
      Known.assume(O.condition(), Holds);
      if (Known.isZero(Gap))
        return Holds ? O.ifFalse() : O.ifTrue();
    }
    return nullptr;
  }

  Value *division(const Op &O) {
    const Scalar S = O.result()->Ty.Element;
    const Polynomial X = Known.formOf(O.lhs());
    const Polynomial D = Known.formOf(O.rhs());
    const bool IsDiv = O.Kind == OpKind::Div;
    if (S == Scalar::U64 && !Known.fits(X, Scalar::I64))
      return nullptr;
    auto Emit = [&](const Polynomial &P) {
      Value *V = emit(P);
      return V ? markExact(B.cast(S, V)) : nullptr;
    };
    const auto [Q, R] = X.divide(D);
    if (R == 0 && D.asConstant() != 0)
      return Emit(IsDiv ? Q : R);
    if (!Known.isNonNegative(D) || !Known.isNonNegative(X))
      return nullptr;

    WideInt Carry = 0;
    if (const std::optional<WideInt> C = D.asConstant();
        C > 0 && R.isValid() && R.terms().back().Factors.empty())
      Carry = R.terms().back().Coefficient / *C;
    for (const WideInt K : {Carry, Carry - 1, Carry + 1})
      if (const Polynomial Rest = R - (D * K);
          Known.isNonNegative(Rest) && Known.isNonNegative(D - 1 - Rest))
        return Emit(IsDiv ? Q + K : Rest);

    // An index that wraps round at most once, as in a rotation.
    if (IsDiv || !D.newest() || !Known.isNonNegative((D * 2) - 1 - X))
      return nullptr;
    Value *Index = O.lhs();
    Value *Below = B.lt(Index, O.rhs());
    return B.pick(Below, Index,
                  arithmetic(OpKind::Sub, Index, O.rhs(), isSigned(S)));
  }

  Builder &B;
  IntegerFacts &Known;
};

} // namespace

Value *simplifyInteger(Builder &B, IntegerFacts &Known, Value *V) {
  return V->Def && V->Def->is(Trait::Pure) ? Shortener(B, Known).run(V) : V;
}

} // namespace arx::opt
