// Indexes facts by symbol, so that finding those for a goal does not take
// longer in a longer function.

#include "Prove/Solve/Facts.h"

using namespace llvm;

namespace arx::proof {

/// The most facts that are offered about one subject in one scope.
constexpr size_t MaxAbout = 24;

Term subjectOf(Term Condition) {
  return Condition.has(ComparesWithZero)
             ? leadingAddend(Condition.operand()).Atom
             : Condition;
}

static ArrayRef<const Fact *> until(ArrayRef<const Fact *> List,
                                    unsigned Time) {
  return {List.begin(), partition_point(List, [&](const Fact *F) {
            return F->Time <= Time;
          })};
}

template <typename Key>
static ArrayRef<const Fact *> until(const DenseMap<Key, FactList> &Index, Key K,
                                    unsigned Time) {
  const auto Found = Index.find(K);
  return Found == Index.end() ? ArrayRef<const Fact *>()
                              : until(Found->second, Time);
}

static void insert(FactList &List, const Fact *F) {
  List.insert(List.begin() + until(List, F->Time).size(), F);
}

Fact Fact::under(Term Condition) const {
  Fact Guarded = *this;
  Guarded.Holds = implies(Condition, Holds);
  Guarded.Then = conclusion();
  Guarded.If = If.exists() ? If && Condition : Condition;
  return Guarded;
}

void relyOn(ArrayRef<const Fact *> Facts, Premises &Used) {
  for (const Fact *F : Facts) {
    if (F->Via)
      F->Via->IsReliedOn = true;
    if (F->Needs)
      Used.push_back(F->Needs);
  }
}

void Scope::add(const Fact &F) {
  for (const Term Part : conjuncts(F.Holds)) {
    Fact New = F;
    New.Holds = Part;
    if (Part != F.Holds || (F.If.exists() && F.If.isTrue()))
      New.If = {};
    FactList &Same = BySubject[subjectOf(New.conclusion()).node()];
    const ArrayRef<const Fact *> Earlier = until(Same, F.Time);
    if (any_of(Earlier.take_back(MaxAbout), [&](const Fact *Other) {
          return Other->Holds == Part && !Other->Needs &&
                 (Other->From != Origin::Derived || F.From == Origin::Derived);
        }))
      continue;
    const Fact &Kept = All.emplace_back(New);
    insert(Same, &Kept);
    if (F.From == Origin::Path || Part->Symbols.empty())
      insert(Unconditional, &Kept);
    const bool Defines = F.Defines != 0 && Part->newestSymbol() >= F.Defines;
    // What was derived says nothing new about the older symbols.
    const ArrayRef<unsigned> Symbols = Part->Symbols;
    for (const unsigned Id :
         F.From == Origin::Derived ? Symbols.take_back() : Symbols)
      if (!Defines)
        insert(Mentioning[Id], &Kept);
      else if (Id >= F.Defines)
        insert(Defining[Id], &Kept);
  }
}

FactList Point::about(Term Subject, Trust Level) const {
  FactList Found;
  for (const Scope *S = In; S; S = S->Outer) {
    const size_t Most = Found.size() + MaxAbout;
    for (const Fact *F : reverse(until(S->BySubject, Subject.node(), Time))) {
      if (F->isUsable(Level))
        Found.push_back(F);
      if (Found.size() == Most)
        break;
    }
  }
  return Found;
}

Terms Point::path() const {
  Terms Conditions;
  for (const Scope *S = In; S; S = S->Outer)
    for (const Fact *F : until(S->Unconditional, Time))
      Conditions.push_back(F->Holds);
  return Conditions;
}

Slice Point::relevant(TermRange Goals, Trust Level, size_t Most,
                      size_t PerSymbol) const {
  Slice Found;
  DenseSet<const Fact *> Taken;
  DenseSet<unsigned> Reached;
  SmallVector<unsigned, 32> Queue;
  bool Nonlinear = false;
  FactList Capacities;
  auto Reach = [&](Term T) {
    Nonlinear |= T->Nonlinear;
    for (const unsigned Id : reverse(T->Symbols))
      if (Reached.insert(Id).second)
        Queue.push_back(Id);
  };
  auto Take = [&](ArrayRef<const Fact *> List) {
    for (const Fact *F : List) {
      if (!F->isUsable(Level) || !Taken.insert(F).second)
        continue;
      if (F->From == Origin::Capacity && F->Holds->Nonlinear) {
        Capacities.push_back(F);
        continue;
      }
      Found.Facts.push_back(F);
      Reach(F->Holds);
    }
  };

  for (const Term Goal : Goals)
    Reach(Goal);
  for (const Scope *S = In; S; S = S->Outer)
    for (const Fact *F : until(S->Unconditional, Time))
      if (F->Holds->Symbols.empty())
        Take(F);
  // A size is in most facts: those nearest its start and the goal count most.
  const size_t Each = std::min(Most / 6, PerSymbol);
  for (size_t Next = 0; Next < Queue.size(); ++Next) {
    if (Found.Facts.size() >= Most) {
      Found.Complete = false;
      break;
    }
    const unsigned Id = Queue[Next];
    for (const Scope *S = In; S; S = S->Outer) {
      Take(until(S->Defining, Id, Time));
      const ArrayRef<const Fact *> List = until(S->Mentioning, Id, Time);
      Take(List.take_back(Each));
      Take(List.take_front(Each));
      Found.Complete &= List.size() <= 2 * Each;
    }
  }
  // These would make a linear question a nonlinear one, and not help with it.
  if (Nonlinear)
    append_range(Found.Facts, Capacities);
  return Found;
}

} // namespace arx::proof
