// Settles the Asserts of a function in order, and words the errors.

#include "Core/Text/Describe.h"
#include "Prove/Steps.h"

using namespace llvm;

namespace arx::proof {

constexpr StringLiteral WorkFlag = "-fplugin-arg-arrextract-max-solver-work";

/// "needs i < n", or nothing where the condition has no useful text.
static std::string need(const Op &Assert) {
  if (Assert.What->Kind == Tag::Rewrite)
    return "";
  Value *Condition = Assert.condition();
  if (Condition->isConstant())
    return Assert.What->Relation.empty()
               ? ""
               : "needs " + Assert.What->Relation.str();
  return "needs " + describe(Condition).Text;
}

static Diagnostic refuted(const Op &Assert, const std::string &Example) {
  const Claim &What = *Assert.What;
  Diagnostic D{Severity::Error, What.Kind, Assert.Where, What.Failure.str()};
  const std::string When = Example.empty() ? "" : " for " + Example;
  if (const std::string Needs = need(Assert); !Needs.empty())
    D.Notes.push_back({nullptr, Needs + ", which fails" + When});
  else if (!When.empty() && What.Kind == Tag::Rewrite)
    D.Notes.push_back({nullptr, "the two sides differ" + When});
  else if (!When.empty())
    D.Notes.push_back(
        {nullptr,
         (What.Why == Purpose::Absurd ? "it is reached" : "it fails") + When});
  return D;
}

/// Explains a loss of facts that the user is unlikely to think of.
static std::string overlapIn(const Model &M, Term Goal) {
  for (const unsigned Id : Goal->Symbols)
    if (const auto [Read, Written] = M.Overlaps.lookup(Id); Read)
      return ("a store to '" + Written->Name + "' may change '" + Read->Name +
              "', since they may share memory; ")
          .str();
  return "";
}

static Diagnostic undecided(const Model &M, const Obligation &Due,
                            Verdict::Outcome Why) {
  const Op &Assert = *Due.Of;
  const bool InRule = M.Of->Kind == Function::Role::Rule;
  const Claim &What = *Assert.What;
  const bool Exhausted = Why == Verdict::Outcome::Exhausted;
  Diagnostic D{Severity::Error, Exhausted ? Tag::Limit : What.Kind,
               Assert.Where,
               "could not decide whether " + What.Statement.str()};
  std::string Advice = need(Assert);
  Advice += Advice.empty() ? "" : "; ";
  Advice += overlapIn(M, Due.Goal);
  Advice += InRule
                ? "if the rule is true, mark it [[arx::assumed]]"
                : "if it always holds, add what is missing with 'expects' or "
                  "'invariant', or test it with 'check'";
  if (Why != Verdict::Outcome::Unproved)
    Advice +=
        "; the solver ran out of work, which " + WorkFlag.str() + " raises";
  D.Notes.push_back({nullptr, Advice});
  return D;
}

namespace {

struct Fault {
  Diagnostic Message;
  /// There are values for which it happens.
  bool IsCertain;
};

} // namespace

/// Returns nothing if the obligation holds.
static std::optional<Fault> attempt(Engine &E, const Model &M,
                                    const Obligation &Due) {
  const bool InRule = M.Of->Kind == Function::Role::Rule;
  Verdict Result = decide(E, Due.At, Due.Goal, Effort::Full);
  if (!Result.proved()) {
    if (const auto Example = findCounterexample(E, M, Due))
      return Fault{refuted(*Due.Of, *Example), true};
    if (const Verdict OnBits = decideOnBits(E, Due.At, Due.Goal);
        OnBits.proved())
      Result = OnBits;
    else if (Result.Is == Verdict::Outcome::Unproved)
      Result = decideExactly(E, Due.At, Due.Goal,
                             InRule ? Theory::Floats : Theory::Nonlinear);
  }
  if (!useProof(Result))
    return Fault{undecided(M, Due, Result.Is), false};
  return std::nullopt;
}

Effort effortToAvoidCheck(const Obligation &Due) {
  // A product of data is most likely unbounded.
  const bool OnData =
      anyPart(Due.Goal, [](Term Part) { return Part.is(Kind::Read); });
  return Due.Goal->Nonlinear && !OnData && isRepeated(*Due.Of) ? Effort::Full
                                                               : Effort::Brief;
}

bool isRepeated(const Op &O) {
  const Op *Outer = O.Parent->Parent;
  return Outer && (Outer->Kind != OpKind::If || isRepeated(*Outer));
}

static void settleMatch(Engine &E, const Function &F, const Match &Rule) {
  Premises Used;
  // Rules are proved for rounding to nearest, with no exceptions.
  bool Applies = true;
  if ((F.Floats.DynamicRounding || F.Floats.KeepsExceptions) &&
      Rule.Rewrite->Rule->Body)
    walk(*Rule.Rewrite->Rule->Body, [&](Op &O) {
      Applies &= none_of(O.Operands,
                         [](const Value *V) { return isFloat(V->Ty.Element); });
    });
  Rule.Rewrite->Fires =
      Applies && all_of(Rule.Conditions, [&](const Obligation &Due) {
        const Verdict Result =
            decide(E, Due.At, Due.Goal, Effort::Full, Trust::Free);
        Used.append(Result.Used);
        return Result.proved();
      });
  if (Rule.Rewrite->Fires)
    markNeeded(Used);
  // Unless the rule fires, none of these is ever run.
  for (const Obligation &Due : Rule.Conditions)
    if (Due.Of->Kind == OpKind::Assert)
      Due.Of->How = Mode::Proved;
}

bool settleAssertions(Engine &E, Module &Into, Model &M,
                      const ProveOptions &Options, Faults &Reported,
                      Diagnostics &Diags) {
  const bool MayCheck =
      Options.CheckUnproved && M.Of->Kind != Function::Role::Rule;
  bool Succeeded = true;
  bool IsWrong = false;
  for (const Obligation &Due : M.Assertions) {
    Op &Assert = *Due.Of;
    if (Assert.How == Mode::Guard) {
      if (useProof(decide(E, Due.At, Due.Goal, effortToAvoidCheck(Due),
                          Trust::Free)))
        Assert.How = Mode::Proved;
      else
        makeRunTimeTest(Into, Assert, Mode::Check);
      continue;
    }
    const Site &Where = Assert.Where ? *Assert.Where : Site{};
    const Faults::key_type Place(Where.Handle, Where.Line, Where.Column);
    // The build has failed already.
    if (!MayCheck && Reported.contains(Place)) {
      Succeeded = false;
      continue;
    }
    std::optional<Fault> Found = attempt(E, M, Due);
    Assert.How = Mode::Proved;
    if (!Found)
      continue;
    if (MayCheck) {
      makeRunTimeTest(Into, Assert, Mode::Check);
      Found->Message.Level = Severity::Warning;
      Found->Message.Message += "; it is checked at run time";
    }
    Succeeded &= MayCheck;
    // What cannot be decided in wrong code is most often its consequence.
    if ((Found->IsCertain || !IsWrong) && Reported.insert(Place).second)
      Diags.report(Found->Message);
    IsWrong |= Found->IsCertain && !MayCheck;
  }
  for (const Match &Rule : M.Matches)
    settleMatch(E, *M.Of, Rule);
  return Succeeded;
}

void warnIfUncallable(Engine &E, Model &M, Diagnostics &Diags) {
  if (!M.LastRequire)
    return;
  Terms Required;
  for (const Op *O : M.Of->Body->Ops) {
    if (isRequire(*O))
      Required.push_back(M.termOf(E.Terms, O->condition()));
    if (O == M.LastRequire)
      break;
  }
  // Most preconditions hold if every size and number is 1, or else 2.
  for (const WideInt Sample : {1, 2}) {
    Substitution Uniform;
    for (const Argument &Param : M.Parameters)
      if (Param.Value->Is == Sort::Int)
        Uniform.map(Param.Value, E.Terms.integer(Sample));
      else if (Param.Shape.exists() && Param.Shape.is(Kind::Tuple))
        for (const Term Extent : Param.Shape->Arguments)
          Uniform.map(Extent, E.Terms.integer(Sample));
    if (all_of(Required, [&](Term Holds) { return Uniform(Holds).isTrue(); }))
      return;
  }
  // A Derived fact may be the very thing that is about to be reported.
  Slice Known = allRelevant(M.AfterPrologue, Required, Trust::Firm);
  erase_if(Known.Facts,
           [](const Fact *F) { return F->From == Origin::Derived; });
  const Term Always = E.Terms.truth(true);
  if (Query(E, Known.Facts, {}, Method::brief(E)).admits(Always) !=
      Answer::Impossible)
    return;
  for (Obligation &Due : M.Assertions)
    if (Due.At.Time >= M.AfterPrologue.Time)
      Due.Goal = Always;
  Diags.report({Severity::Warning, Tag::Contract, M.LastRequire->Where,
                "the preconditions of '" + M.Of->Name.str() +
                    "' contradict each other, so no call can meet them"});
}

} // namespace arx::proof
