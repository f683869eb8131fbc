// Takes the replacement of each Rewrite that fires, and drops the others.

#include "Optimize/Rebuilder.h"

namespace arx::opt {

static Transformation Fired("apply-rule");

namespace {

/// The proofs take a replacement for its original. One that is not reproducible
/// may differ from it, so nothing else may still use the original, or a part of
/// it that must be computed once.
class Recomputation {
public:
  Recomputation(const Op &Rewrite, const Timeline &Times)
      : Rewrite(Rewrite), Times(Times),
        Inputs(from_range, freeValues(Rewrite)) {
    Inputs.erase(Rewrite.original());
    Replaced = madeFor(Rewrite.Operands);
  }

  bool isHarmful(const Function &F, const ComputedOnce &Once) {
    findUses(*F.Body, false);
    return is_contained(StillUsed, Rewrite.original()) ||
           any_of(madeFor(StillUsed),
                  [&](const Op *O) { return Once.isHeldBy(*O); });
  }

private:
  using Ops = SmallSetVector<const Op *, 8>;

  /// The operations that compute some values from the replacement's inputs.
  Ops madeFor(ValueRange Vs) const {
    Ops Found;
    auto Need = [&](ValueRange More) {
      for (const Value *V : More) {
        if (!V->Def || Inputs.contains(V))
          continue;
        Found.insert(V->Def);
        if (Times.isWritten(V))
          for (const Timeline::Use &U : Times.uses(V))
            if (U.User && U.At < Times.begin(Rewrite))
              Found.insert(enclosingOp(*V->Def->Parent, U));
      }
    };
    Need(Vs);
    for (size_t I = 0; I < Found.size(); ++I)
      Need(freeValues(*Found[I]));
    return Found;
  }

  void findUses(const Block &B, bool IsPast) {
    auto Note = [&](ValueRange Vs) {
      for (Value *V : Vs)
        if (Replaced.contains(V->Def) && !(IsPast && V == Rewrite.original()))
          StillUsed.push_back(V);
    };
    for (const Op *O : B.Ops) {
      IsPast |= O == &Rewrite;
      if (O == &Rewrite || (Replaced.contains(O) && !O->Results.empty()))
        continue;
      if (O->Kind != OpKind::Rewrite)
        Note(O->Operands);
      for (const Block *Inner : O->Blocks)
        findUses(*Inner, IsPast);
    }
    Note(B.Results);
  }

  const Op &Rewrite;
  const Timeline &Times;
  SmallPtrSet<const Value *, 8> Inputs;
  Ops Replaced;
  Values StillUsed;
};

class RuleApplier : public Rebuilder {
  using Rebuilder::Rebuilder;

  /// A replacement holds only for the rest of its block.
  Values inlineBlock(const Block &Source, ValueRange Arguments) override {
    const size_t Outer = Replaced.size();
    Values Results = Cloner::inlineBlock(Source, Arguments);
    while (Replaced.size() > Outer) {
      const auto [Original, Copy] = Replaced.pop_back_val();
      map(Original, Copy);
    }
    return Results;
  }

  void replace(Value *Original, Value *New) {
    Replaced.emplace_back(Original, (*this)[Original]);
    inheritName(New, Original);
    map(Original, New);
  }

  /// Whether `V` is a new array of `In`, or that array under another type.
  static bool isTemporary(Value *V, const Block &In) {
    const Op *View = V->definedBy(OpKind::SubArray);
    Value *Root = View && View->index().empty() ? View->array() : V;
    return Root == rootOf(V) && Root->Def && Root->Def->Parent == &In;
  }

  Values visit(const Op &O) override {
    if (O.Kind != OpKind::Rewrite)
      return cloneOp(O);
    Value *Original = O.original();
    if (!O.Fires)
      return {};
    const std::string Rule = "rewrite rule '" + O.Rule->Name.str() + "'";
    if (anyInside(&O, [&](const Op &In) { return !isReproducible(In, F); }) &&
        Recomputation(O, times()).isHarmful(F, once())) {
      C.Diags.remark(O.Where, Rule +
                                  " did not fire, since it would compute "
                                  "again a value on whose rounding a decision "
                                  "depends");
      return {};
    }
    C.Diags.remark(O.Where, Rule + " fired");
    if (Original->isConstant() ||
        (Original->Ty.isArray() && !isTemporary(Original, *O.Parent)))
      return {};
    ++Fired;
    B.Where = O.Where;
    const Block &Replacement = O.replacement();
    Value *New = passByValue(B, Replacement, inlineBlock(Replacement, {}))[0];
    if (Value *Root = rootOf(Original); Root != Original)
      replace(Root, B.subArray(New, {}, Root->Ty.Rank));
    replace(Original, New);
    return {};
  }

  SmallVector<std::pair<Value *, Value *>, 4> Replaced;
};

} // namespace

bool applyRewrites(PassContext &C, Function &F) {
  rebuildWith<RuleApplier>(C, F);
  return true;
}

} // namespace arx::opt
