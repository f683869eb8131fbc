// Puts loops and branches in the form that the prover and targets expect.

#include "Analysis/Index/Indices.h"
#include "Optimize/Normalise/Counter.h"
#include "Optimize/Rebuilder.h"

namespace arx::opt {

namespace {

/// Copies the block of a loop, taking each extent that the loop keeps from the
/// array that it starts with.
class KeptShapes : public Cloner {
public:
  KeptShapes(Builder &B, const Op &Loop) : Cloner(B), Loop(Loop) {}

  Value *initialWithShapeOf(const Op &O) const {
    if (!takesShape(O) || O.array()->Owner != &Loop.body())
      return nullptr;
    const Carried Vars = carriedBy(Loop);
    const size_t I = find(Vars.Params, O.array()) - Vars.Params.begin();
    const int Axis = O.Kind == OpKind::Extent ? static_cast<int>(O.Axis)
                                              : ShapeSource::WholeShape;
    return traceShape(Loop.Results[I], Axis).From == Loop.Results[I]
               ? nullptr
               : Vars.Initial[I];
  }

private:
  Values visit(const Op &O) override {
    if (Value *Initial = initialWithShapeOf(O))
      return B.create(O, Initial, O.result()->Ty);
    return cloneOp(O);
  }

  const Op &Loop;
};

class Normaliser : public Rebuilder {
  using Rebuilder::Rebuilder;

  Values inlineBlock(const Block &Source, ValueRange Arguments) override {
    map(Source.Params, Arguments);
    noteRanges(Source, Arguments);
    for (ArrayRef<Op *> Rest = Source.Ops; !Rest.empty();) {
      const ArrayRef<Op *> Group = Rest.take_front(joinable(Rest));
      if (Group.size() > 1)
        join(Group);
      else
        map(Group[0]->Results, visit(*Group[0]));
      Rest = Rest.drop_front(Group.size());
    }
    return (*this)[Source.Results];
  }

  /// A new block is in no loop until it is whole, so its indices have no bounds
  /// to be found.
  void noteRanges(const Block &Source, ValueRange Indices) {
    for (auto [Old, Index] : zip(Source.Params, Indices))
      if (const std::optional<LoopBounds> Loop = loopBounds(Old);
          Loop && Old->Ty.isScalar())
        Known.assume(Index, {Loop->Low ? Known.of((*this)[Loop->Low]).Low : 0,
                             Known.of((*this)[Loop->High]).High - 1});
  }

  /// The length of the run of Ifs on one condition with which `Ops` starts, and
  /// of the few pure operations between them.
  static size_t joinable(ArrayRef<Op *> Ops) {
    // Each of those that depends on a branch is copied into both arms.
    constexpr size_t MaxBetween = 8;
    size_t Length = 1;
    if (Ops[0]->Kind != OpKind::If)
      return Length;
    const Value *Condition = Ops[0]->condition();
    for (size_t I = 1; I < Ops.size() && I <= Length + MaxBetween; ++I)
      if (Ops[I]->Kind == OpKind::If &&
          (Ops[I]->condition() == Condition ||
           areOpposite(Ops[I]->condition(), Condition)))
        Length = I + 1;
      else if (!Ops[I]->is(Trait::Pure) || Ops[I]->result()->Ty.isArray())
        break;
    return Length;
  }

  void join(ArrayRef<Op *> Group) {
    SmallDenseMap<Value *, unsigned> UsesInside;
    for (const Op *O : Group)
      forEachUse(*O, [&](Value *V) { ++UsesInside[V]; });
    // What does not depend on the branches is computed once, ahead of them.
    SmallPtrSet<const Op *, 8> Inside;
    Values Live;
    for (const Op *O : Group) {
      if (O->Kind != OpKind::If &&
          none_of(O->Operands,
                  [&](const Value *V) { return Inside.contains(V->Def); }) &&
          isTotal(*O)) {
        map(O->Results, cloneOp(*O));
        continue;
      }
      Inside.insert(O);
      for (Value *V : O->Results)
        if (Uses.lookup(V) > UsesInside.lookup(V))
          Live.push_back(V);
    }

    Value *Condition = Group[0]->condition();
    auto Arm = [&](bool Holds) {
      B.open();
      for (const Op *O : Group)
        if (O->Kind == OpKind::If) {
          const Block &Taken = (O->condition() == Condition) == Holds
                                   ? O->thenBlock()
                                   : O->elseBlock();
          const Values Results = inlineBlock(Taken, {});
          map(O->Results,
              O == Group.back() ? Results : passByValue(B, Taken, Results));
        } else if (Inside.contains(O)) {
          map(O->Results, cloneOp(*O));
        }
      return B.close((*this)[Live]);
    };
    Block *Then = Arm(true);
    Block *Else = Arm(false);
    const Values Results =
        B.create(*Group[0], (*this)[Condition], typesOf(Live), {Then, Else});
    for (auto [New, Old] : zip(Results, Live)) {
      inheritName(New, Old);
      map(Old, New);
    }
  }

  /// A size that must equal a constant is that constant from then on, which
  /// keeps the arithmetic on fixed shapes linear.
  void pinSize(const Op &Require) {
    const Op *Eq = Require.condition()->definedBy(OpKind::Eq);
    if (!Eq || Require.Parent->Parent || Eq->lhs()->Ty != Type::index())
      return;
    for (auto [Size, Other] : Eq->eitherOrder())
      if (Value *Constant = (*this)[Size];
          Constant->isConstant() && Other->definedBy(OpKind::Extent))
        map(Other, Constant);
  }

  Values visit(const Op &O) override {
    if (isRequire(O)) {
      cloneOp(O);
      pinSize(O);
      return {};
    }
    if (O.Kind != OpKind::Loop)
      return cloneOp(O);

    const Site *Saved = std::exchange(B.Where, O.Where);
    const Values Initial = (*this)[O.initial()];
    Values Results = simplify(
        *B.module().newOp(O, Initial, typesOf(Initial), cloneBlock(O.body())));
    B.Where = Saved;
    for (auto [New, Old] : zip(Results, O.Results))
      inheritName(New, Old);
    return Results;
  }

  /// Returns the results of `Loop`, which is in no block yet, after taking out
  /// what it carries unchanged.
  Values simplify(Op &Loop) {
    const Carried Vars = carriedBy(Loop);
    auto IsUnchanged = [&](size_t I) {
      return !Vars.Params[I]->Ty.isArray() && (Vars.Next[I] == Vars.Params[I] ||
                                               Vars.Next[I] == Vars.Initial[I]);
    };
    KeptShapes Copy(B, Loop);
    bool Changes = any_of(seq(Vars.Params.size()), IsUnchanged);
    walk(Loop.body(),
         [&](Op &O) { Changes = Changes || Copy.initialWithShapeOf(O); });
    if (!Changes)
      return finish(Loop);

    Block *Body = B.open();
    Values Arguments(Vars.Initial);
    Values Operands;
    SmallVector<size_t, 4> Kept;
    for (size_t I = 0; I < Arguments.size(); ++I)
      if (!IsUnchanged(I)) {
        Kept.push_back(I);
        Operands.push_back(Vars.Initial[I]);
        Arguments[I] = B.module().addParam(*Body, Vars.Params[I]->Ty);
        inheritName(Arguments[I], Vars.Params[I]);
      }
    const Values Yielded = Copy.inlineBlock(Loop.body(), Arguments);
    Values Next{Yielded[0]};
    for (const size_t I : Kept)
      Next.push_back(Yielded[I + 1]);
    B.close(Next);
    const Values Results =
        finish(*B.module().newOp(Loop, Operands, typesOf(Operands), Body));
    for (auto [I, V] : zip(Kept, Results))
      Arguments[I] = V;
    return Arguments;
  }

  /// `++i` names its sum "i", and an earlier `i + 1` shares that sum. Likewise
  /// `i = n - 1` names what a later `n - 1` shares.
  static void forgetUpdatedNames(const Op &Loop) {
    for (auto [Param, First] : zip(Loop.body().Params, Loop.initial()))
      if (First->Def && First->Def->is(Trait::Pure) &&
          First->Name == Param->Name)
        First->Name = {};
    for (const Value *Param : Loop.body().Params)
      walk(Loop.body(), [&](Op &O) {
        if ((O.Kind == OpKind::Add || O.Kind == OpKind::Sub) &&
            O.result()->Name == Param->Name && isInteger(Param->Ty.Element) &&
            is_contained(O.Operands, Param))
          O.result()->Name = {};
      });
  }

  Values finish(Op &Loop) {
    forgetUpdatedNames(Loop);
    if (const auto While = counting::recognise(F, Loop))
      if (std::optional<Values> Results = counting::emitFor(B, *While, Known))
        return std::move(*Results);
    B.append(&Loop);
    return Loop.Results;
  }

  const DenseMap<const Value *, unsigned> Uses = countUses(*F.Body);
  Ranges Known;
};

} // namespace

bool normaliseControl(PassContext &C, Function &F) {
  // A loop's range helps with the loops inside it, which are visited first. So
  // each round that converts one may let the next convert more.
  constexpr unsigned MaxRounds = 4;
  size_t Before = std::numeric_limits<size_t>::max();
  for (unsigned Round = 0; Round < MaxRounds; ++Round) {
    rebuildWith<Normaliser>(C, F);
    size_t Loops = 0;
    walk(*F.Body, [&](Op &O) { Loops += O.Kind == OpKind::Loop; });
    if (Loops == 0 || Loops == std::exchange(Before, Loops))
      break;
  }
  return true;
}

} // namespace arx::opt
