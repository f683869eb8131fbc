// Settles easy conditions without the solver.
//
// To show `p >= 0` it looks for a fact `q >= 0` and a multiple `c >= 0` such
// that `p - c * q` no longer holds the newest unknown of `p`, and goes on with
// that. `c` may be a polynomial, which is how `i * n + j < m * n` is shown.

#include "Prove/Solve/Decide.h"
#include "Prove/Terms/Substitute.h"

namespace arx::proof {

namespace {

/// The steps allowed for each conjunct of a goal.
constexpr int MaxSteps = 56;

/// `Slack >= 0`.
struct Bound {
  Term Slack;
  const Fact *From = nullptr;
};

class Eliminator {
public:
  Eliminator(Point At, Trust Level, FactList &Used)
      : At(At), Level(Level), Used(Used) {}

  bool holds(Term Goal) {
    if (Goal.is(Kind::Constant))
      return Goal.isTrue();
    if (--Steps < 0)
      return false;
    const size_t Before = Used.size();
    if (isKnown(Goal) || follows(Goal))
      return true;
    Used.truncate(Before);
    return false;
  }

private:
  bool follows(Term Goal) {
    switch (Goal->Form) {
    case Kind::And:
      return all_of(Goal->Arguments, [&](Term Part) { return holds(Part); });
    case Kind::NonNegative:
      return isNonNegative(Goal.operand());
    case Kind::Zero:
      return holds(Goal.operand() >= 0) && holds(Goal.operand() <= 0);
    case Kind::ForAll:
      return holds(open(Goal, Goal.pool().variable(Goal.variable()->Is)));
    case Kind::Not:
      return isRefuted(Goal.operand());
    default:
      return false;
    }
  }

  bool isRefuted(Term Condition) {
    if (Condition.is(Kind::Zero))
      return holds(Condition.operand() >= 1) ||
             holds(Condition.operand() <= -1);
    if (!Condition.is(Kind::And))
      return false;
    for (size_t I = Condition->Arguments.size(); I-- > 0;) {
      Terms Others = conjuncts(Condition);
      Others.erase(Others.begin() + I);
      if (holdsIf(Others, !Condition[I]))
        return true;
    }
    return false;
  }

  bool holdsIf(TermRange Conditions, Term Goal) {
    const size_t Before = Supposed.size();
    append_range(Supposed, Conditions);
    const bool Shown = holds(Goal);
    Supposed.truncate(Before);
    return Shown;
  }

  /// Whether the condition of a fact, if it has one, is known as it stands.
  bool applies(const Fact &F) {
    return !F.If.exists() || all_of(conjuncts(F.If), [&](Term Part) {
      return is_contained(Supposed, Part) ||
             any_of(At.about(subjectOf(Part), Trust::Firm),
                    [&](const Fact *Known) {
                      if (Known->Holds == Part)
                        Used.push_back(Known);
                      return Known->Holds == Part;
                    });
    });
  }

  bool isKnown(Term Goal) {
    if (is_contained(Supposed, Goal))
      return true;
    for (const Fact *F : At.about(subjectOf(Goal), Level))
      if (F->conclusion() == Goal && applies(*F)) {
        Used.push_back(F);
        return true;
      }
    return false;
  }

  /// What the meaning of an atom says about it.
  void addOwnBounds(Term X, bool Lower, SmallVectorImpl<Bound> &Found) {
    if (X.is(Kind::FloorDiv)) {
      const Term Rest = X.operand() - X->Number * X;
      Found.push_back({Lower ? -Rest + (X->Number - 1) : Rest});
    } else if (X.is(Kind::Wrap)) {
      if (holds(Lower ? X.operand() <= X->Range.High
                      : X.operand() >= X->Range.Low))
        Found.push_back({Lower ? X - X.operand() : X.operand() - X});
    } else if (X.is(Kind::Quotient) || X.is(Kind::Remainder)) {
      if (!Lower && X.is(Kind::Remainder) && holds(X.rhs() >= 1))
        Found.push_back({X.rhs() - X - 1});
      if (holds(X.rhs() >= 0) && holds(X.lhs() >= 0))
        Found.push_back({Lower ? X : X.lhs() - X});
    }
    if (Lower ? X->Range.hasLow() : X->Range.hasHigh())
      Found.push_back({Lower ? X - X->Range.Low : -X + X->Range.High});
  }

  SmallVector<Bound, 8> boundsOf(Term X, bool Lower) {
    SmallVector<Bound, 8> Found;
    auto Signed = [&](Term Slack) {
      return (coefficient(Slack, X) > 0) == Lower;
    };
    auto Faces = [&](Term Condition) {
      return Condition.is(Kind::Zero) || Signed(Condition.operand());
    };
    auto Take = [&](Term Condition, const Fact *From) {
      const Term Slack = Condition.operand();
      Found.push_back({Signed(Slack) ? Slack : -Slack, From});
    };
    for (const Term Condition : Supposed)
      if (subjectOf(Condition) == X && Faces(Condition))
        Take(Condition, nullptr);
    for (const Fact *F : At.about(X, Level))
      if (Faces(F->conclusion()) && applies(*F))
        Take(F->conclusion(), F);
    addOwnBounds(X, Lower, Found);
    return Found;
  }

  /// `P` is `Multiple * X` and a rest; `Lower` says that `Multiple >= 0`.
  bool eliminate(Term P, Term X, Term Multiple, bool Lower) {
    const Term Size = Lower ? Multiple : -Multiple;
    for (const Bound &B : boundsOf(X, Lower)) {
      if (Steps <= 0)
        break;
      const WideInt Scale = magnitude(coefficient(B.Slack, X));
      if (Scale == 0 || !holds(Scale * P - Size * B.Slack >= 0))
        continue;
      if (B.From)
        Used.push_back(B.From);
      return true;
    }
    return false;
  }

  bool splitCases(Term P, Term Choice) {
    auto Case = [&](Term Condition, Term Value) {
      return holdsIf(conjuncts(Condition), substitute(P, Choice, Value) >= 0) ||
             holds(!Condition);
    };
    return Case(Choice.condition(), Choice.ifTrue()) &&
           Case(!Choice.condition(), Choice.ifFalse());
  }

  /// `Q <= Limit` follows from the same of its dividend, multiplied through.
  /// The divisor cannot then be 0.
  bool quotientAtMost(Term Q, Term Limit) {
    return holds(Q.rhs() >= 0) && holds(Q.lhs() < (Limit + 1) * Q.rhs()) &&
           holds(Q.lhs() >= 0);
  }

  bool isNonNegative(Term P) {
    Pool &All = P.pool();
    const Addend Lead = leadingAddend(P);
    Term X = factors(Lead.Atom).front();
    for (const Term Factor : factors(Lead.Atom))
      if (Factor->newestSymbol() >= X->newestSymbol())
        X = Factor;
    if (Lead.Atom != X &&
        eliminate(P, Lead.Atom, All.integer(Lead.Factor), Lead.Factor > 0))
      return true;
    Term Multiple = All.integer(0);
    for (const Addend &Part : addends(P))
      if (const Term Rest = cofactor(Part.Atom, X); Rest.exists())
        Multiple = Multiple + Part.Factor * Rest;
    if (X.is(Kind::Quotient) && Multiple.asInt() == -1 &&
        quotientAtMost(X, P + X))
      return true;
    const bool Lower = holds(Multiple >= 0);
    if ((Lower || holds(Multiple <= 0)) && eliminate(P, X, Multiple, Lower))
      return true;
    return X.is(Kind::Choice) && splitCases(P, X);
  }

  Point At;
  Trust Level;
  FactList &Used;
  Terms Supposed;
  int Steps = MaxSteps;
};

} // namespace

bool showByBounds(Point At, Term Goal, Trust Level, Premises &Used) {
  FactList Facts;
  for (const Term Part : conjuncts(Goal))
    if (!Eliminator(At, Level, Facts).holds(Part))
      return false;
  relyOn(Facts, Used);
  return true;
}

} // namespace arx::proof
