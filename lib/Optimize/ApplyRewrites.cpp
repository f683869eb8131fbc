// Takes the replacement of each Rewrite that fires, and drops the others.

#include "Core/Query.h"
#include "Core/Transformation.h"
#include "Optimize/Passes.h"

using namespace llvm;

namespace arx::opt {

static Transformation Fired("apply-rule");

namespace {

class Rewriter : public Cloner {
public:
  Rewriter(Builder &B, Diagnostics &Diags) : Cloner(B), Diags(Diags) {}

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

private:
  void replace(Value *Original, Value *New) {
    Replaced.emplace_back(Original, (*this)[Original]);
    inheritName(New, Original);
    map(Original, New);
  }

  /// Whether `V` is a new array of `In`, or that array under another type.
  static bool isTemporary(Value *V, const Block &In) {
    const Op *View = V->definedBy(OpKind::SubArray);
    Value *Root = View && View->Operands.size() == 1 ? View->Operands[0] : V;
    return Root == rootOf(V) && Root->Def && Root->Def->Parent == &In;
  }

  Values visit(const Op &O) override {
    if (O.Kind != OpKind::Rewrite)
      return cloneOp(O);
    Value *Original = O.Operands[0];
    if (!O.Fires)
      return {};
    Diags.remark(O.Where, "rewrite rule '" + O.Rule->Name.str() + "' fired");
    if (Original->isConstant() ||
        (Original->Ty.isArray() && !isTemporary(Original, *O.Parent)))
      return {};
    ++Fired;
    B.Where = O.Where;
    const Block &Replacement = *O.Blocks[1];
    Value *New = passByValue(B, Replacement, inlineBlock(Replacement, {}))[0];
    if (Value *Root = rootOf(Original); Root != Original)
      replace(Root, B.subArray(New, {}, Root->Ty.Rank));
    replace(Original, New);
    return {};
  }

  Diagnostics &Diags;
  SmallVector<std::pair<Value *, Value *>, 4> Replaced;
};

} // namespace

void applyRewrites(Module &M, Function &F, Diagnostics &Diags) {
  rebuildWith<Rewriter>(M, F, Diags);
}

} // namespace arx::opt
