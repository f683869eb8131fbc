// Turns tail calls within a cycle of functions into a Loop.
//
// The Loop carries the results, the parameters of each function in the cycle,
// and the number of the one that runs next. An array that is always the same
// parameter of the first function is not carried, since that would copy it.

#include "Optimize/Naming.h"
#include "Optimize/Passes.h"
#include "Support/Transformation.h"

namespace arx::opt {

static Transformation Looped("loop-tail-calls");

/// Each function of a cycle gets a copy of all the others.
constexpr size_t MaxCycle = 16;

/// The If or Call whose results `B` yields with nothing left to do, or null.
static const Op *tailOf(const Block &B) {
  for (const Op *O : reverse(B.Ops)) {
    if (O->is(Trait::Pure) || isAudit(*O))
      continue;
    const bool Branches = O->Kind == OpKind::If || O->Kind == OpKind::Call;
    return Branches && O->Results == B.Results ? O : nullptr;
  }
  return nullptr;
}

static void forEachTailCall(const Block &B,
                            function_ref<void(const Op &)> Visit) {
  if (const Op *Tail = tailOf(B)) {
    if (Tail->Kind == OpKind::Call)
      Visit(*Tail);
    for (const Block *Arm : Tail->Blocks)
      forEachTailCall(*Arm, Visit);
  }
}

namespace {

/// The bodies as they were before any became a Loop.
using Bodies = DenseMap<const Function *, const Block *>;
using Cycle = SetVector<const Function *>;

Cycle tailCalledBy(const Function *F, const Bodies &Old) {
  Cycle Reached;
  auto Follow = [&](const Function *From) {
    forEachTailCall(*Old.at(From), [&](const Op &Call) {
      if (Old.contains(Call.Callee))
        Reached.insert(Call.Callee);
    });
  };
  Follow(F);
  for (size_t I = 0; I < Reached.size(); ++I)
    Follow(Reached[I]);
  return Reached;
}

/// `F` first; empty if it is in no cycle.
Cycle cycleOf(const Function *F, const Bodies &Old) {
  const Cycle Reached = tailCalledBy(F, Old);
  Cycle Members;
  if (Reached.contains(F)) {
    Members.insert(F);
    for (const Function *G : Reached)
      if (tailCalledBy(G, Old).contains(F))
        Members.insert(G);
  }
  return Members;
}

class Looper : public Cloner {
public:
  Looper(Builder &B, const Cycle &Members, const Bodies &Old)
      : Cloner(B), Members(Members), Old(Old), First(*Old.at(Members[0])) {
    findFixedArrays();
    for (const Function *G : Members)
      for (Value *Param : Old.at(G)->Params)
        if (!Fixed.lookup(Param))
          State.push_back(Param);
  }

  /// A carried array is a copy, which is wrong if anything can write to it.
  bool isPossible() const {
    return none_of(State, [](const Value *V) { return V->Ty.isArray(); }) ||
           none_of(Members, [](const Function *G) {
             return any_of(G->Params, [](auto &P) { return P.Writable; });
           });
  }

  Values emit() {
    const Function &F = *Members[0];
    B.Where = F.Where;
    emitPrologue();
    Values Initial{B.index(0)};
    for (Value *V : State)
      Initial.push_back(is_contained(First.Params, V) ? V
                                                      : B.placeholder(V->Ty));
    for (const Type Ty : F.ResultTypes)
      Initial.push_back(B.placeholder(Ty));

    Block *Body = B.open(typesOf(Initial));
    Current = Body->Params;
    named(ValueRange(Current).drop_front(), State);
    InLoop = true;
    B.close(dispatch(0));
    const Values All = B.loop(Initial, Body);
    const ValueRange Results = ValueRange(All).take_back(F.ResultTypes.size());
    emitEpilogue(Results);
    return Values(Results);
  }

private:
  /// Finds the array parameters that always name one parameter of the first.
  void findFixedArrays() {
    for (Value *Param : First.Params)
      if (Param->Ty.isArray())
        Fixed[Param] = Param;
    for (bool Changed = true; std::exchange(Changed, false);)
      for (const Function *G : Members)
        forEachTailCall(*Old.at(G), [&](const Op &Call) {
          if (!Members.contains(Call.Callee))
            return;
          for (auto [V, Param] :
               zip(Call.arguments(), Old.at(Call.Callee)->Params)) {
            const bool IsParam = is_contained(Old.at(G)->Params, V);
            if (!V->Ty.isArray() || (IsParam && !Fixed.contains(V)))
              continue;
            Value *Origin = Fixed.lookup(V);
            auto [It, IsNew] = Fixed.try_emplace(Param, Origin);
            const bool Differs = It->second && It->second != Origin;
            if (Differs)
              It->second = nullptr;
            Changed |= IsNew || Differs;
          }
        });
  }

  void emitPrologue() {
    ArrayRef<Op *> Ops = First.Ops;
    while (!Ops.empty() && !anyInside(Ops.back(), isRequire))
      Ops = Ops.drop_back();
    for (const Op *O : Ops)
      map(O->Results, cloneOp(*O));
  }

  /// States again what was proved of the result of the first call.
  void emitEpilogue(ValueRange Results) {
    const Op *Tail = tailOf(First);
    Cloner Outside(B);
    Outside.map(Tail->Results, Results);
    SmallPtrSet<const Value *, 16> Ready(from_range, First.Params);
    Ready.insert_range(Tail->Results);
    for (const Op *O : First.Ops)
      if ((isTotal(*O) || isAudit(*O)) &&
          all_of(freeValues(*O), [&](Value *V) { return Ready.contains(V); })) {
        Outside.map(O->Results, Outside.cloneOp(*O));
        Ready.insert_range(O->Results);
      }
  }

  /// Runs whichever member, from `K` on, the Loop has got to.
  Values dispatch(size_t K) {
    auto Run = [&] {
      const Block &Source = *Old.at(Members[K]);
      for (Value *Param : Source.Params) {
        Value *Origin = Fixed.lookup(Param);
        map(Param, Origin ? Origin : Current[slotOf(Param)]);
      }
      return step(Source);
    };
    if (K + 1 == Members.size())
      return Run();
    Value *IsNext = B.eq(Current[0], B.index(static_cast<int64_t>(K)));
    B.open();
    Block *Then = B.close(Run());
    B.open();
    return B.ifElse(IsNext, Then, B.close(dispatch(K + 1)));
  }

  size_t slotOf(const Value *Param) const {
    return 1 + (find(State, Param) - State.begin());
  }

  /// Copies a block in tail position, and returns what the Loop is to yield.
  Values step(const Block &Source) {
    const Op *Tail = tailOf(Source);
    if (Tail && Tail->Kind == OpKind::Call && !Members.contains(Tail->Callee))
      Tail = nullptr;
    for (const Op *O : Source.Ops) {
      if (O == Tail)
        break;
      map(O->Results, visit(*O));
    }
    if (Tail && Tail->Kind == OpKind::If) {
      B.open();
      Block *Then = B.close(step(Tail->thenBlock()));
      B.open();
      Block *Else = B.close(step(Tail->elseBlock()));
      return B.create(*Tail, (*this)[Tail->Operands], typesOf(Then->Results),
                      {Then, Else});
    }
    Values Next(Current);
    if (Tail) {
      Next[0] = B.index(find(Members, Tail->Callee) - Members.begin());
      for (auto [V, Param] :
           zip(Tail->arguments(), Old.at(Tail->Callee)->Params))
        if (!Fixed.lookup(Param))
          Next[slotOf(Param)] = (*this)[V];
    } else {
      copy((*this)[Source.Results], Next.end() - Source.Results.size());
    }
    Next.insert(Next.begin(), B.boolean(Tail));
    return Next;
  }

  /// The calls that the Loop stands for have proved their preconditions.
  Values visit(const Op &O) override {
    if (!InLoop || !isRequire(O))
      return cloneOp(O);
    Op Known = O;
    Known.How = B.module().Audit ? Mode::Proved : Mode::Assume;
    return cloneOp(Known);
  }

  const Cycle &Members;
  const Bodies &Old;
  const Block &First;
  /// The first function's parameter that an array always is, or else null.
  DenseMap<const Value *, Value *> Fixed;
  /// The parameters that are carried, and all that the Loop's block takes.
  Values State;
  Values Current;
  bool InLoop = false;
};

} // namespace

void loopTailCalls(PassContext &C) {
  const std::vector<Function *> Functions = definedFunctions(C.M);
  Bodies Old;
  for (const Function *F : Functions)
    Old[F] = F->Body;
  for (Function *F : Functions) {
    const Cycle Members = cycleOf(F, Old);
    if (Members.empty() || Members.size() > MaxCycle)
      continue;
    Builder B(C.M);
    Looper Pass(B, Members, Old);
    if (!Pass.isPossible())
      continue;
    ++Looped;
    rebuild(B, *F, [&](const Block &) { return Pass.emit(); });
    C.Diags.remark(F->Where,
                   "'" + F->Name.str() + "': tail calls became a loop");
  }
}

} // namespace arx::opt
