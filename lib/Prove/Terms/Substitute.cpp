// Looks inside terms, and replaces their parts.
//
// A binder's variable is named by how deeply binders nest below it, so terms
// that differ only in such names are one term.

#include "Prove/Terms/Substitute.h"

using namespace llvm;

namespace arx::proof {

/// Makes `T`, which is no binder, again from new arguments. Each function takes
/// them in the order of their roles.
static Term rebuild(Term T, TermRange X) {
  Pool &P = T.pool();
  switch (T->Form) {
  case Kind::Choice:
    return choice(X[0], X[1], X[2]);
  case Kind::Sum: {
    Term Total = P.integer(T->Number);
    for (size_t I = 0; I < X.size(); ++I)
      Total = Total + (T->Factors[I] == 1 ? X[I] : T->Factors[I] * X[I]);
    return Total;
  }
  case Kind::Monomial:
    return multiplied(P, X);
  case Kind::FloorDiv:
    return floorDiv(X[0], T->Number);
  case Kind::Quotient:
    return quotient(X[0], X[1]);
  case Kind::Remainder:
    return remainder(X[0], X[1]);
  case Kind::Wrap:
    return wrap(X[0], T->Range);
  case Kind::PowerOfTwo:
    return powerOfTwo(X[0]);
  case Kind::Huge:
    return X[0] * X[1] + X[2] * X[3];
  case Kind::Operation:
    if (T->Is == Sort::Int && X.size() == 2)
      return bitwise(operatorOf(T).Does, T->Element, X[0], X[1]);
    return operation(operatorOf(T), T->Element, X);
  case Kind::Total:
    return total(X[0], X[1]);
  case Kind::Floor:
    return floorOf(X[0]);
  case Kind::Ceiling:
    return ceilingOf(X[0]);
  case Kind::NonNegative:
    return nonNegative(X[0]);
  case Kind::Zero:
    return equal(X[0], 0);
  case Kind::Identical:
    return equal(X[0], X[1]);
  case Kind::IsNaN:
    return isNaN(X[0]);
  case Kind::Not:
    return !X[0];
  case Kind::And:
    return conjunction(P, X);
  case Kind::Tuple:
    return tuple(P, X);
  case Kind::Concat:
    return concat(X[0], X[1]);
  case Kind::Slice:
    return slice(X[0], X[1], X[2]);
  case Kind::Unravel:
    return unravel(X[0], X[1]);
  case Kind::Length:
    return length(X[0]);
  case Kind::Get:
    return get(X[0], X[1]);
  case Kind::Product:
    return product(X[0], T->Number);
  case Kind::Ravel:
    return ravel(X[0], X[1]);
  case Kind::Write:
    return write(X[0], X[1], X[2]);
  case Kind::Read:
    return read(X[0], X[1]);
  case Kind::Apply:
  case Kind::Constant:
  case Kind::ForAll:
  case Kind::Build:
  case Kind::Table:
    break;
  }
  llvm_unreachable("the caller renames a head, and opens a binder");
}

void Substitution::map(Term From, Term To) {
  if (From->Symbols.empty())
    return;
  Done[From.node()] = To;
  const unsigned Key = From->newestSymbol();
  Keys.insert(lower_bound(Keys, Key), Key);
}

void Substitution::assume(Term Condition) {
  Pool &P = Condition.pool();
  for (const Term Part : conjuncts(Condition)) {
    map(Part, P.truth(true));
    map(!Part, P.truth(false));
  }
}

bool Substitution::mayChange(Term T) const {
  if (T->newestSymbol() >= FirstRenamed)
    return true;
  return any_of(T->Symbols,
                [&](unsigned Id) { return binary_search(Keys, Id); });
}

const Symbol *Substitution::renamed(Pool &P, const Symbol *Head) {
  if (Head->Id < FirstRenamed)
    return Head;
  const Symbol *&Twin = Twins[Head];
  if (!Twin)
    Twin = P.declare(*Head);
  return Twin;
}

Term Substitution::underBinder(Term T) {
  Pool &P = T.pool();
  if (OnlyRenames) {
    Node Same{.Form = T->Form,
              .Is = T->Is,
              .Element = T->Element,
              .Arguments = T->Arguments,
              .Range = T->Range};
    for (Term &Argument : drop_begin(Same.Arguments))
      Argument = (*this)(Argument);
    return P.intern(std::move(Same));
  }
  const Term Variable = P.variable(T.variable()->Is);
  Twins[Variable->Head] = Variable->Head;
  const Term Body = (*this)(open(T, Variable));
  if (T.is(Kind::ForAll))
    return forAll(Variable, Body);
  return T.is(Kind::Build) ? build((*this)(T.count()), Variable, Body)
                           : table(Variable, Body, T->Element);
}

Term Substitution::operator()(Term T) {
  if (!mayChange(T))
    return T;
  if (const Term Known = Done.lookup(T.node()); Known.exists())
    return Known;
  if (T.has(Binds))
    return Done[T.node()] = underBinder(T);
  const Terms Arguments = mapped(T->Arguments, std::ref(*this));
  if (T.is(Kind::Apply))
    return Done[T.node()] =
               T.pool().apply(renamed(T.pool(), T->Head), Arguments);
  return Done[T.node()] = Arguments == T->Arguments ? T : rebuild(T, Arguments);
}

Term substitute(Term T, Term From, Term To) {
  Substitution Replace;
  Replace.map(From, To);
  return Replace(T);
}

std::pair<Term, Term> bind(Term Variable, Term Body, unsigned Level) {
  const Term Bound = Body.pool().boundVariable(Level, Variable->Is);
  Substitution Rename;
  Rename.OnlyRenames = true;
  Rename.map(Variable, Bound);
  return {Bound, Rename(Body)};
}

Term open(Term Binder, Term Argument) {
  // Only closed terms may be simplified, so the variable is freed first.
  const bool IsNewVariable =
      Argument.is(Kind::Apply) && Argument->Arguments.empty() &&
      !Argument->Range.hasLow() && !Argument->Range.hasHigh() &&
      !mentions(Binder, Argument);
  if (Binder.body()->Level > 0 && !IsNewVariable) {
    const Term Free = Binder.pool().variable(Argument->Is);
    return substitute(open(Binder, Free), Free, Argument);
  }
  Substitution Replace;
  Replace.OnlyRenames = true;
  Replace.map(Binder.variable(), Argument);
  return Replace(Binder.body());
}

bool mentions(Term T, Term Unknown) {
  return binary_search(T->Symbols, Unknown->Head->Id);
}

void forEachPart(Term T, function_ref<bool(Term)> Visit) {
  SmallPtrSet<const Node *, 32> Seen;
  SmallVector<Term, 16> Work{T};
  while (!Work.empty()) {
    const Term Part = Work.pop_back_val();
    if (Seen.insert(Part.node()).second && Visit(Part))
      Work.append(Part->Arguments.rbegin(), Part->Arguments.rend());
  }
}

bool anyPart(Term T, function_ref<bool(Term)> Matches) {
  bool Found = false;
  forEachPart(T, [&](Term Part) { return !(Found |= Matches(Part)); });
  return Found;
}

static Term unwrap(Term T, WideInt Modulus, int &Left) {
  Term Total = T.pool().integer(offset(T));
  for (const Addend &Part : addends(T)) {
    Term Scaled = T.pool().integer(Part.Factor);
    for (const Term Atom : factors(Part.Atom))
      Scaled = Scaled * (Atom.is(Kind::Wrap) && Atom->Number % Modulus == 0 &&
                                 --Left >= 0
                             ? unwrap(Atom.operand(), Modulus, Left)
                             : Atom);
    Total = Total + Scaled;
  }
  return Total;
}

Term withoutWraps(Term T, WideInt Modulus) {
  // Sharing can make the whole expansion exponentially long.
  int Left = 256;
  return unwrap(T, Modulus, Left);
}

} // namespace arx::proof
