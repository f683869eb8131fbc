// Keeps terms unique, and works out what each inherits from its arguments.

#include "Prove/Terms/Term.h"

using namespace llvm;

namespace arx::proof {

namespace {

struct KindInfo {
  unsigned Traits;
  std::array<Role, 3> Roles;
};

using enum Role;
constexpr KindInfo Kinds[] = {
#define ARX_TERM(KIND, TRAITS, ...) {TRAITS, {__VA_ARGS__}},
#include "Prove/Terms/Kinds.def"
};

} // namespace

bool Term::has(KindTrait Wanted) const {
  return (Kinds[to_underlying(N->Form)].Traits & Wanted) != 0;
}

Term Term::part(Role Wanted) const {
  if (is(Kind::Operation) && N->Arguments.size() == 1 && Wanted == Operand)
    return N->Arguments.front();
  for (auto [Own, Argument] :
       zip(Kinds[to_underlying(N->Form)].Roles, N->Arguments))
    if (Own == Wanted)
      return Argument;
  report_fatal_error("arrextract: a term was asked for a part that it lacks");
}

static uint64_t hashOf(const Node &N) {
  uint64_t Hash = static_cast<uint64_t>(N.Form);
  auto Mix = [&](uint64_t X) {
    Hash = (Hash ^ X ^ (Hash >> 29)) * 0x9E3779B97F4A7C15;
  };
  Mix(static_cast<uint64_t>(N.Number));
  Mix(static_cast<uint64_t>(N.Number >> 64));
  Mix(N.Head ? N.Head->Id : 0);
  for (const Term Argument : N.Arguments)
    Mix(Argument->Id);
  for (const WideInt Factor : N.Factors)
    Mix(static_cast<uint64_t>(Factor));
  return Hash;
}

static bool isSame(const Node &A, const Node &B) {
  return A.Form == B.Form && A.Is == B.Is && A.Element == B.Element &&
         A.Number == B.Number && A.Head == B.Head &&
         A.Arguments == B.Arguments && A.Factors == B.Factors &&
         A.Range.Low == B.Range.Low && A.Range.High == B.Range.High;
}

static void inherit(Node &N) {
  const Term T(&N);
  N.Vague = T.has(Approximated) || (N.Head && N.Head->Vague);
  N.Nonlinear = T.has(Multiplies);
  if (N.Head)
    N.Symbols.push_back(N.Head->Id);
  for (const Term Argument : N.Arguments) {
    N.Depth = std::max(N.Depth, Argument->Depth + 1);
    N.Level = std::max(N.Level, Argument->Level);
    N.Vague |= Argument->Vague;
    N.Nonlinear |= Argument->Nonlinear;
    N.Symbols.append(Argument->Symbols);
  }
  std::sort(N.Symbols.begin(), N.Symbols.end());
  N.Symbols.erase(unique(N.Symbols), N.Symbols.end());
  if (T.has(Binds)) {
    erase(N.Symbols, T.variable()->Head->Id);
    N.Level = std::max(N.Level, (T.variable()->Head->Id + 1) / 2);
  }
}

Term Pool::intern(Node N) {
  const uint64_t Hash = hashOf(N);
  for (auto [It, End] = ByHash.equal_range(Hash); It != End; ++It)
    if (isSame(*It->second, N))
      return Term(It->second);
  N.Owner = this;
  N.Id = Nodes.size();
  inherit(N);
  const Node *Kept = &Nodes.emplace_back(std::move(N));
  ByHash.emplace(Hash, Kept);
  return Term(Kept);
}

Term Pool::integer(WideInt Value) {
  return intern({.Number = Value, .Range = {Value, Value}});
}

Term Pool::truth(bool Value) {
  return intern({.Is = Sort::Bool, .Number = Value ? 1 : 0});
}

Term Pool::real(Scalar S, uint64_t Bits) {
  return intern({.Is = Sort::Float, .Element = S, .Number = Bits});
}

const Symbol *Pool::declare(Symbol S) {
  S.Id = nextSymbol();
  return &Symbols.emplace_back(S);
}

Term Pool::apply(const Symbol *Head, TermRange Arguments) {
  return intern({.Form = Kind::Apply,
                 .Is = Head->Is,
                 .Element = Head->Element,
                 .Head = Head,
                 .Arguments = Terms(Arguments),
                 .Range = Head->Range});
}

Term Pool::boundVariable(unsigned Level, Sort Is) {
  const unsigned Id = 2 * Level + (Is == Sort::Vec ? 1 : 0) + 1;
  return apply(
      &BoundSymbols.try_emplace(Id, Symbol{.Id = Id, .Is = Is}).first->second);
}

Sort sortOf(Scalar S) {
  if (S == Scalar::Bool)
    return Sort::Bool;
  return isFloat(S) ? Sort::Float : Sort::Int;
}

} // namespace arx::proof
