// Turns loops over a Vec into loops over rows and columns, where a column is a
// place on the last axis, and turns index vectors into positions.
//
// A row costs one Unravel. Within it, an index vector is that of the row's
// start with something added to its last component, so a position is the row's
// plus that amount. Where all arrays have the loop's own shape there is one
// row.

#include "Analysis/Index/IntegerFacts.h"
#include "Optimize/Rebuilder.h"
#include "llvm/Support/SaveAndRestore.h"

namespace arx::opt {

static Transformation Flattened("flatten-ranks");
static Transformation Rejoined("rejoin-position");

/// A component that takes more operations than this is read from its Vec.
constexpr size_t MaxComponentOps = 100;

namespace {

/// A Vec that is `Start` with `Shift` added to its last component, if it has
/// any.
struct Shifted {
  Value *Start;
  Value *Shift;
};

/// Copies the block of a VecBuild for one position, without the choices that
/// the position decides.
class Decider : public Cloner {
public:
  Decider(Builder &B, IntegerFacts &Known) : Cloner(B), Known(Known) {}

private:
  Values visit(const Op &O) override {
    const bool Chooses = O.Kind == OpKind::If || O.Kind == OpKind::Pick;
    const std::optional<bool> Holds =
        Chooses ? Known.decide((*this)[O.condition()]) : std::nullopt;
    if (!Holds)
      return cloneOp(O);
    return O.Kind == OpKind::If
               ? inlineBlock(*Holds ? O.thenBlock() : O.elseBlock(), {})
               : Values{(*this)[*Holds ? O.ifTrue() : O.ifFalse()]};
  }

  IntegerFacts &Known;
};

class RankFlattener : public Rebuilder {
  using Rebuilder::Rebuilder;

  Values inlineBlock(const Block &Source, ValueRange Arguments) override {
    const IntegerFacts::Scope Inside(Known);
    const Op *Around = Source.Parent;
    const SaveAndRestore Outside(
        MayLoop, MayLoop && !(Around && Around->Kind == OpKind::Reduce &&
                              &Source == &Around->combine()));
    return Cloner::inlineBlock(Source, Arguments);
  }

  Values visit(const Op &O) override {
    B.Where = O.Where;
    switch (O.Kind) {
    case OpKind::Imap:
      if (O.body().Params.empty())
        return withOneAxis(O);
      return O.result()->Ty.isAnyRank() ? imap(O) : cloneOp(O);
    case OpKind::Reduce:
      return isVecAxes(O.body().Params) ? reduce(O) : cloneOp(O);
    case OpKind::Select:
    case OpKind::Store:
      return access(O);
    case OpKind::Ravel:
      return {position((*this)[O.vec()], (*this)[O.shape()])};
    case OpKind::VecGet:
      return {component((*this)[O.vec()], (*this)[O.position()])};
    case OpKind::VecSlice:
      return slice(O);
    case OpKind::VecBuild:
      return build(O);
    case OpKind::Assert:
      cloneOp(O);
      if (isTest(O))
        Known.assume((*this)[O.condition()]);
      return {};
    default:
      return cloneOp(O);
    }
  }

  Value *choose(Value *Condition, Value *Then, Value *Else) {
    const std::optional<bool> Holds = Known.decide(Condition);
    return B.pick(Holds ? B.boolean(*Holds) : Condition, Then, Else);
  }

  Values emitFlat(const Op &Like, ValueRange Operands,
                  ArrayRef<Block *> Blocks = {}) {
    Attributes Flat = Like;
    Flat.Flat = true;
    return named(B.create(Flat, Operands, typesOf(Like.Results), Blocks),
                 Like.Results);
  }

  /// Whether `O` can run as one row: its index serves only to select from
  /// arrays that turn out to have its shape.
  Value *isOneRow(const Op &O, Value *Shape) {
    Value *Index = O.body().Params[0];
    SmallSetVector<Value *, 4> Shapes;
    const bool IsNeeded = anyInside(O.body().Ops, [&](const Op &User) {
      if (User.Kind != OpKind::Select || User.index() != ValueRange(Index))
        return is_contained(User.Operands, Index) ||
               any_of(User.Blocks, [&](const Block *Inner) {
                 return is_contained(Inner->Results, Index);
               });
      if (isDefinedBy(User.array(), O))
        return true;
      Shapes.insert(B.shape((*this)[User.array()]));
      return false;
    });
    Value *Same = B.boolean(!IsNeeded);
    Value *Rank = B.vecLength(Shape);
    for (Value *Other : Shapes)
      if (Other != Shape && !IsNeeded) {
        Value *Shared = B.binary(OpKind::Min, Rank, B.vecLength(Other));
        Same = B.both(Same, B.forAll(Shared, [&](Value *K) {
          Value *Extent = B.vecGet(Shape, K);
          return B.eq(Extent, B.vecGet(Other, K));
        }));
      }
    return Same;
  }

  /// Returns the block of `O` over rows and columns, and appends their numbers.
  Block *byRows(const Op &O, Values &Extents) {
    ++Flattened;
    Value *Shape = (*this)[O.axes().front()];
    Value *Rank = B.vecLength(Shape);
    Value *Last = B.sub(Rank, B.index(1));
    Value *Leading = B.pick(isOneRow(O, Shape), B.index(0),
                            B.binary(OpKind::Max, Last, B.index(0)));
    Extents.push_back(B.vecProduct(B.vecSlice(Shape, B.index(0), Leading)));
    Extents.push_back(
        B.vecProduct(B.vecSlice(Shape, Leading, B.sub(Rank, Leading))));

    Block *Body = B.open({Type::index(), Type::index()});
    Value *Column = Body->Params[1];
    Value *Start = B.unravel(B.mul(Body->Params[0], Extents.back()), Shape);
    Value *Index = B.vecBuild(Rank, [&](Value *K) {
      Value *First = B.vecGet(Start, K);
      return B.add(First, B.pick(B.eq(K, Last), Column, B.index(0)));
    });
    Moving[Index] = {Start, Column};
    return B.close(inlineBlock(O.body(), Index));
  }

  Values withOneAxis(const Op &O) {
    Block *Body = B.open(Type::index());
    B.close(inlineBlock(O.body(), {}));
    Value *Whole = B.imap(B.index(1), (*this)[O.Operands], Body);
    return {B.subArray(Whole, B.index(0), O.result()->Ty.Rank)};
  }

  Values imap(const Op &O) {
    Values Operands;
    Block *Body = nullptr;
    if (O.innerAxes().empty()) {
      Body = byRows(O, Operands);
    } else {
      Value *Outer = (*this)[O.axes().front()];
      Operands.push_back(B.vecProduct(Outer));
      Body = B.open(Type::index());
      B.close(inlineBlock(O.body(), B.unravel(Body->Params[0], Outer)));
    }
    append_range(Operands, (*this)[allAxes(O)]);
    return emitFlat(O, Operands, Body);
  }

  Values reduce(const Op &O) {
    Values Operands;
    Block *Body = byRows(O, Operands);
    append_range(Operands, (*this)[O.neutral()]);
    return named(B.create(O, Operands, typesOf(O.Results),
                          {Body, cloneBlock(O.combine())}),
                 O.Results);
  }

  bool isStrided(const Value *Root) const {
    return Root->Owner == F.Body &&
           F.Params[Root->Index].Source.Layout == Slot::Form::Strided;
  }

  Values access(const Op &O) {
    Value *Array = (*this)[O.array()];
    const Values Index = (*this)[O.index()];
    Value *Position = nullptr;
    if (Array->Ty.isAnyRank())
      Position = position(Index[0], B.shape(Array));
    else if (!isStrided(rootOf(O.array())))
      Position = rejoin(Array, Index);
    if (!Position)
      return cloneOp(O);
    Values Operands = (*this)[ValueRange(O.Operands).drop_back(Index.size())];
    Operands.push_back(Position);
    return emitFlat(O, Operands);
  }

  /// The position that `Index` was made from by dividing by the extents.
  Value *rejoin(Value *Array, ValueRange Index) {
    if (Index.size() < 2)
      return nullptr;
    Value *Position = Index[0];
    for (unsigned Axis = 1; Axis < Index.size(); ++Axis) {
      if (isInt(Index[Axis], 0) && isInt(B.extent(Array, Axis), 1))
        continue;
      const Op *Quotient = Position->definedBy(OpKind::Div);
      const Op *Remainder = Index[Axis]->definedBy(OpKind::Rem);
      if (!Quotient || !Remainder ||
          Quotient->Operands != Remainder->Operands ||
          Quotient->rhs() != B.extent(Array, Axis))
        return nullptr;
      Position = Quotient->lhs();
    }
    if (Position == Index[0])
      return nullptr;
    ++Rejoined;
    return Position;
  }

  Value *position(Value *Index, Value *Shape) {
    if (auto It = Moving.find(Index); It != Moving.end())
      return B.add(B.ravel(It->second.Start, Shape), It->second.Shift);
    if (const Op *Parts = Index->definedBy(OpKind::VecConcat)) {
      Value *Split = B.vecLength(Parts->lhs());
      Value *Back = B.vecSlice(Shape, Split, B.vecLength(Parts->rhs()));
      Value *Outer =
          position(Parts->lhs(), B.vecSlice(Shape, B.index(0), Split));
      Outer = B.mul(Outer, B.vecProduct(Back));
      return B.add(Outer, position(Parts->rhs(), Back));
    }
    if (!MayLoop || (!Index->definedBy(OpKind::VecBuild) &&
                     !Index->definedBy(OpKind::VecSlice)))
      return B.ravel(Index, Shape);
    // With no Vec in memory, each lane can work out its own position. Apart
    // from the last component, that is likely to be the same for all.
    Value *Last = B.sub(B.vecLength(Index), B.index(1));
    const bool HasLast = Known.decide(B.le(B.index(0), Last)) == true;
    Value *Front = horner(Index, Shape, HasLast ? Last : B.vecLength(Index));
    return HasLast ? extend(Front, Index, Shape, Last) : Front;
  }

  Value *extend(Value *Position, Value *Index, Value *Shape, Value *K) {
    Value *Scaled = B.mul(Position, B.vecGet(Shape, K));
    return B.add(Scaled, component(Index, K));
  }

  /// The position of the first `Count` components.
  Value *horner(Value *Index, Value *Shape, Value *Count) {
    const IntegerFacts::Scope Inside(Known);
    Block *Step = B.open({Type::index(), Type::index()});
    Known.assumeIndex(Step->Params[0], B.index(0), Count);
    B.close(extend(Step->Params[1], Index, Shape, Step->Params[0]));
    return B.forLoop(B.index(0), Count, B.index(0), Step).front();
  }

  /// Computes a component again, where that saves keeping the Vec.
  Value *component(Value *V, Value *K) {
    if (const Op *Build = V->definedBy(OpKind::VecBuild)) {
      const Effects Inside = effectsOf(*Build);
      if (countOps(Build->body()) <= MaxComponentOps && Inside.Reads.empty() &&
          !Inside.MayFail && !anyInside(Build, [&](const Op &O) {
            return O.Kind == OpKind::Imap || O.Kind == OpKind::Select ||
                   !isReproducible(O, F) || (isLoop(O) && !MayLoop);
          }))
        return Decider(B, Known).inlineBlock(Build->body(), K).front();
    } else if (const Op *Slice = V->definedBy(OpKind::VecSlice)) {
      return component(Slice->vec(), B.add(Slice->start(), K));
    } else if (const Op *Parts = V->definedBy(OpKind::VecConcat)) {
      Value *Split = B.vecLength(Parts->lhs());
      Value *InFront = B.lt(K, Split);
      if (const std::optional<bool> Holds = Known.decide(InFront))
        return component(*Holds ? Parts->lhs() : Parts->rhs(),
                         *Holds ? K : B.sub(K, Split));
      Block *Front = B.open();
      B.close(component(Parts->lhs(), K));
      Block *Back = B.open();
      B.close(component(Parts->rhs(), B.sub(K, Split)));
      return B.ifElse(InFront, Front, Back).front();
    } else if (const Op *Make = V->definedBy(OpKind::VecMake)) {
      Value *Picked = B.index(0);
      for (auto [Place, X] : enumerate(Make->components()))
        Picked = Place ? choose(B.eq(K, B.index(Place)), X, Picked) : X;
      return Picked;
    }
    return B.vecGet(V, K);
  }

  /// The shift of `Whole`, as seen by a Vec that stops at its component `End`.
  Value *shiftUpTo(Value *Whole, Value *End) {
    return choose(B.eq(End, B.vecLength(Whole)), Moving.lookup(Whole).Shift,
                  B.index(0));
  }

  Values slice(const Op &O) {
    Value *Whole = (*this)[O.vec()];
    Value *First = (*this)[O.start()];
    Value *Length = (*this)[O.length()];
    Value *Part = cloneOp(O).front();
    if (Moving.contains(Whole) && !Moving.contains(Part)) {
      Value *Start = B.vecSlice(Moving.lookup(Whole).Start, First, Length);
      Value *Shift = shiftUpTo(Whole, B.add(First, Length));
      Moving[Part] = {Start,
                      choose(B.lt(B.index(0), Length), Shift, B.index(0))};
    }
    return {Part};
  }

  /// How the last component of a VecBuild moves, if each is a sum of multiples
  /// of the same components of `Sources`, which this fills in.
  Value *shiftOf(const Op &Build, SmallSetVector<Value *, 2> &Sources) {
    Value *Length = (*this)[Build.length()];
    DenseMap<Value *, Value *> Shifts;
    auto Moves = [&](Value *V) {
      return Shifts.contains(V) || Moving.contains((*this)[V]);
    };
    for (const Op *O : Build.body().Ops) {
      if (!O->Blocks.empty() || !isReproducible(*O, F))
        return nullptr;
      if (none_of(O->Operands, Moves))
        continue;
      Value *X = O->Operands.front();
      Value *Y = O->Operands.back();
      Value *Shift = nullptr;
      if (O->Kind == OpKind::VecGet && Y == Build.body().Params[0]) {
        Sources.insert(X);
        Shift = shiftUpTo((*this)[X], Length);
      } else if (O->Kind == OpKind::Add || O->Kind == OpKind::Sub) {
        Shift = B.binary(O->Kind, Shifts.lookup_or(X, B.index(0)),
                         Shifts.lookup_or(Y, B.index(0)));
      } else if (O->Kind == OpKind::Mul && (X->asInt() || Y->asInt())) {
        Shift = B.mul(Shifts.lookup_or(X, X), Shifts.lookup_or(Y, Y));
      } else {
        return nullptr;
      }
      Shifts[O->result()] = Shift;
    }
    return Shifts.lookup(Build.body().Results[0]);
  }

  Values build(const Op &O) {
    SmallSetVector<Value *, 2> Sources;
    Value *Shift = shiftOf(O, Sources);
    Value *Built = cloneOp(O).front();
    if (!Shift || Moving.contains(Built))
      return {Built};
    const Values Actual = (*this)[Sources.getArrayRef()];
    for (auto [Source, Index] : zip(Sources, Actual))
      map(Source, Moving.lookup(Index).Start);
    Value *Start = cloneOp(O).front();
    map(Sources.getArrayRef(), Actual);
    Moving[Built] = {Start, Shift};
    return {Built};
  }

  IntegerFacts Known;
  DenseMap<Value *, Shifted> Moving;
  /// False in the operator of a Reduce, which must stay free of loops.
  bool MayLoop = true;
};

} // namespace

bool flattenRanks(PassContext &C, Function &F) {
  rebuildWith<RankFlattener>(C, F);
  return true;
}

} // namespace arx::opt
