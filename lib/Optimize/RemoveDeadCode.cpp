// Removes what cannot affect a result, a parameter or a check: operations,
// results of branches, carried values, and writes that nothing reads.

#include "Core/Effects.h"
#include "Optimize/Naming.h"
#include "Optimize/Passes.h"
#include "Optimize/Work.h"
#include "Support/Transformation.h"

using namespace llvm;

namespace arx::opt {

static Transformation ChecksOnly("keep-only-checks");

namespace {

class Liveness {
public:
  explicit Liveness(const Function &F) {
    walk(*F.Body, [&](Op &O) {
      if (!O.Blocks.empty())
        return;
      if (mustCheck(O))
        need(O);
      if (O.Kind == OpKind::Store || O.Kind == OpKind::Assign ||
          O.Kind == OpKind::Call)
        for (const Value *Root : effectsOf(O).Writes)
          Writers[Root].push_back(&O);
    });
    need(F.Body->Params);
    need(F.Body->Results);
    needAsserts(*F.Body);
    while (!Pending.empty())
      follow(*Pending.pop_back_val());
  }

  bool has(const Value *V) const { return LiveValues.contains(V); }
  bool has(const Op &O) const { return LiveOps.contains(&O); }

private:
  void need(ValueRange Vs) {
    for (Value *V : Vs)
      if (!V->isConstant() && LiveValues.insert(V).second)
        Pending.push_back(V);
  }

  /// Any Assert stays for as long as its block does.
  void needAsserts(const Block &B) {
    for (const Op *O : B.Ops)
      if (O->Kind == OpKind::Assert)
        need(*O);
  }

  void need(const Op &O) {
    if (!LiveOps.insert(&O).second)
      return;
    if (O.Parent->Parent)
      need(*O.Parent->Parent);
    for (const Block *Inner : O.Blocks)
      needAsserts(*Inner);
    switch (O.Kind) {
    case OpKind::For:
      need(ValueRange(O.Operands).take_front(2));
      break;
    case OpKind::Loop:
      need(O.body().Results[0]);
      break;
    case OpKind::Imap:
    case OpKind::Reduce:
      need(outerAxes(O));
      break;
    case OpKind::VecBuild:
      need(O.Results);
      break;
    default:
      need(O.Operands);
    }
  }

  void needCarried(const Op &Loop, size_t I) {
    const Carried Vars = carriedBy(Loop);
    need({Vars.Initial[I], Vars.Params[I], Vars.Next[I], Loop.Results[I]});
  }

  void follow(const Value &V) {
    for (const Op *Writer : Writers.lookup(&V))
      need(*Writer);
    if (const Op *Loop = V.Owner ? V.Owner->Parent : nullptr) {
      if (Loop->Kind == OpKind::Loop)
        needCarried(*Loop, V.Index);
      else if (Loop->Kind == OpKind::For && V.Index > 0)
        needCarried(*Loop, V.Index - 1);
    }
    if (!V.Def)
      return;
    const Op &O = *V.Def;
    need(O);
    if (O.Kind == OpKind::For || O.Kind == OpKind::Loop) {
      needCarried(O, V.Index);
    } else if (O.Kind == OpKind::If) {
      need({O.Blocks[0]->Results[V.Index], O.Blocks[1]->Results[V.Index]});
    } else {
      need(O.Operands);
      for (const Block *Inner : O.Blocks)
        need(Inner->Results);
    }
  }

  DenseSet<const Value *> LiveValues;
  DenseSet<const Op *> LiveOps;
  DenseMap<const Value *, SmallVector<const Op *, 2>> Writers;
  Values Pending;
};

/// A proof may have learnt from a read that is about to go, and only that read
/// kept the checks of its array ahead of the code that follows.
void protectDeadReads(const Function &F, const Liveness &Live) {
  SmallSetVector<Value *, 8> Read;
  DenseMap<const Value *, Values> AssignedTo;
  walk(*F.Body, [&](Op &O) {
    if (O.Kind == OpKind::Assign)
      AssignedTo[rootOf(O.Operands[0])].push_back(rootOf(O.Operands[1]));
    if (!Live.has(O) && (O.Kind == OpKind::Select || O.Kind == OpKind::Call))
      Read.insert_range(effectsOf(O).Reads);
  });
  for (size_t I = 0; I < Read.size(); ++I) {
    Read.insert_range(AssignedTo.lookup(Read[I]));
    const Op *Maker = Read[I]->Def ? Read[I]->Def : Read[I]->Owner->Parent;
    if (!Maker)
      continue;
    Read.insert_range(effectsOf(*Maker).Reads);
    for (const Block *Inner : Maker->Blocks)
      walk(*Inner, [](Op &O) {
        if ((isTest(O) || O.Kind == OpKind::Call) && mustCheck(O))
          O.Protects = std::max(O.Protects, Protection::LaterCode);
      });
  }
}

class Remover : public Cloner {
public:
  Remover(Builder &B, const Function &F) : Cloner(B), Live(F) {
    protectDeadReads(F, Live);
  }

private:
  /// The first `Fixed` of `Vs`, and then those that go with a live result.
  Values kept(const Op &O, ValueRange Vs) const {
    const size_t Fixed = Vs.size() - O.Results.size();
    Values Kept(Vs.take_front(Fixed));
    for (auto [V, Result] : zip(Vs.drop_front(Fixed), O.Results))
      if (Live.has(Result))
        Kept.push_back(V);
    return Kept;
  }

  Values control(const Op &O) {
    const bool IsIf = O.Kind == OpKind::If;
    SmallVector<Block *, 2> Blocks;
    for (const Block *Source : O.Blocks) {
      const Block Pruned{IsIf ? Values() : kept(O, Source->Params), Source->Ops,
                         kept(O, Source->Results)};
      Blocks.push_back(cloneBlock(Pruned));
    }
    const Values Old = kept(O, O.Results);
    const Values New =
        B.create(O, (*this)[IsIf ? O.Operands : kept(O, O.Operands)],
                 typesOf(Old), Blocks);
    map(Old, named(New, Old));
    return {};
  }

  /// Runs the block of an Imap or Reduce for the sake of its checks alone.
  Values checksOnly(const Op &O) {
    ++ChecksOnly;
    Value *True = B.boolean(true);
    B.Where = O.Where;
    B.reduce((*this)[outerAxes(O)], OpKind::And, True, [&](ValueRange Index) {
      inlineBlock(O.body(), named(Index, O.body().Params));
      return True;
    });
    return {};
  }

  Values visit(const Op &O) override {
    if (!Live.has(O))
      return {};
    if (O.Kind == OpKind::If || O.Kind == OpKind::For || O.Kind == OpKind::Loop)
      return control(O);
    if (!O.Blocks.empty() &&
        none_of(O.Results, [&](const Value *V) { return Live.has(V); }))
      return checksOnly(O);
    return cloneOp(O);
  }

  Liveness Live;
};

} // namespace

bool removeDeadCode(PassContext &C, Function &F) {
  return rebuildWith<Remover>(C.M, F, F);
}

} // namespace arx::opt
