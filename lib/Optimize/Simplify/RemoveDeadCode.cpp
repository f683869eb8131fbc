// Removes what cannot affect a result, a parameter or a check: operations,
// results of branches, carried values, and writes that nothing reads.

#include "Analysis/DataFlow.h"
#include "Optimize/Rebuilder.h"

namespace arx::opt {

static Transformation ChecksOnly("keep-only-checks");

/// A proof may have learnt from a read that is about to go, and only that read
/// kept the checks of its array ahead of the code that follows.
static void protectDeadReads(const Function &F, const Sources &Live) {
  SmallSetVector<Value *, 8> Read;
  DenseMap<const Value *, Values> AssignedTo;
  walk(*F.Body, [&](Op &O) {
    if (O.Kind == OpKind::Assign)
      AssignedTo[rootOf(O.array())].push_back(rootOf(O.source()));
    if (!Live.contains(O) &&
        (O.Kind == OpKind::Select || O.Kind == OpKind::Call))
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

static Sources liveCode(const Function &F) {
  Sources Live(F, /*KeepsAsserts=*/true);
  walk(*F.Body, [&](const Op &O) {
    if (O.Blocks.empty() && mustCheck(O))
      Live.add(O);
  });
  Live.add(F.Body->Params);
  Live.add(F.Body->Results);
  protectDeadReads(F, Live);
  return Live;
}

namespace {

class DeadCodeRemover : public Rebuilder {
  using Rebuilder::Rebuilder;

  /// The first `Fixed` of `Vs`, and then those that go with a live result of a
  /// branch, or a live variable of a loop.
  Values kept(const Op &O, ValueRange Vs) const {
    const size_t Fixed = Vs.size() - O.Results.size();
    Values Kept(Vs.take_front(Fixed));
    for (auto [V, Own] :
         zip(Vs.drop_front(Fixed),
             O.Kind == OpKind::If ? O.Results : carriedBy(O).Params))
      if (Live.contains(Own))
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
    B.reduce((*this)[O.axes()], OpKind::And, True, [&](ValueRange Index) {
      inlineBlock(O.body(), named(Index, O.body().Params));
      return True;
    });
    return {};
  }

  Values visit(const Op &O) override {
    if (!Live.contains(O))
      return {};
    if (passesValues(O))
      return control(O);
    if (!O.Blocks.empty() &&
        none_of(O.Results, [&](const Value *V) { return Live.contains(V); }))
      return checksOnly(O);
    return cloneOp(O);
  }

  Sources Live = liveCode(F);
};

} // namespace

bool removeDeadCode(PassContext &C, Function &F) {
  rebuildWith<DeadCodeRemover>(C, F);
  return true;
}

} // namespace arx::opt
