// Keeps the elements of small local arrays in scalars. They then stay in
// registers, and the loop around them can run in vectors.

#include "Analysis/Cost.h"
#include "Analysis/DataFlow.h"
#include "Analysis/Index/Indices.h"
#include "Optimize/Rebuilder.h"

namespace arx::opt {

static Transformation Scalarised("scalarise-array");
static Transformation UnrolledForScalars("unroll-to-scalarise");

/// Larger arrays gain only if the loop around them runs in vectors.
constexpr int64_t FewElements = 4;
constexpr int64_t MaxScalars = 16;
/// The instructions that one Imap may become, and that unrolling may add to a
/// function.
constexpr int64_t MaxImapOps = 400;
constexpr int64_t MaxUnrolledOps = 4000;

static int64_t sizeOf(const Block &Body) {
  double Size = 0;
  walk(Body.Ops, [&](const Op &O) { Size += costOf(O).Size; });
  return static_cast<int64_t>(Size);
}

/// The shape of an Imap of scalars or a Literal, if it has few elements.
static std::optional<SmallVector<int64_t, 2>> smallShape(const Op &O) {
  SmallVector<int64_t, 2> Shape;
  if (O.Kind == OpKind::Literal)
    Shape.push_back(static_cast<int64_t>(O.elements().size()));
  else if (O.Kind == OpKind::Imap && O.innerAxes().empty())
    for (const Value *Extent : O.axes())
      Shape.push_back(Extent->asInt().value_or(0));
  int64_t Count = 1;
  for (const int64_t Extent : Shape)
    Count *= Count <= MaxScalars
                 ? std::clamp<int64_t>(Extent, 0, MaxScalars + 1)
                 : 1;
  if (Shape.empty() || Count == 0 || Count > MaxScalars)
    return std::nullopt;
  return Shape;
}

namespace {

/// Chooses the arrays, and the loops to unroll so that their indices are
/// constants.
class Survey {
public:
  explicit Survey(const Function &F) {
    walk(F.Body->Ops, [&](const Op &O) {
      if (smallShape(O))
        Users[O.result()];
      for (const Value *V : O.Operands)
        if (auto It = Users.find(V); It != Users.end())
          It->second.push_back(&O);
      for (const Block *Inner : O.Blocks)
        Yielded.insert_range(Inner->Results);
    });
    Yielded.insert_range(F.Body->Results);
    for (const auto &[Array, Own] : Users) {
      OpList Loops;
      if (gains(*Array->Def, Own) && all_of(Own, [&](const Op *User) {
            return User->Kind != OpKind::SubArray &&
                   User->Kind != OpKind::Call &&
                   (!isAccess(*User) ||
                    all_of(User->index(),
                           [&](const Value *V) { return isStatic(V, Loops); }));
          })) {
        Arrays.insert(Array);
        Unrolled.insert_range(Loops);
      }
    }
  }

  DenseSet<const Value *> Arrays;
  DenseSet<const Op *> Unrolled;

private:
  /// Whether `V` is a constant once `Loops`, which this adds to, are unrolled.
  static bool isStatic(const Value *V, OpList &Loops) {
    auto IsConstant = [&](const Value *Part) {
      if (!loopBounds(Part))
        return Part->isConstant();
      const Op &Loop = *Part->Owner->Parent;
      if (is_contained(Loops, &Loop))
        return true;
      Loops.push_back(&Loop);
      return isShort(Loop, Loops);
    };
    return isComputedFrom(V, IsConstant,
                          [](const Op &O) { return O.is(Trait::Lanewise); });
  }

  /// Whether the bounds of `Loop` are static.
  static bool isShort(const Op &Loop, OpList &Loops) {
    auto IsStatic = [&](const Value *V) { return isStatic(V, Loops); };
    return Loop.Kind == OpKind::For
               ? IsStatic(Loop.low()) && IsStatic(Loop.high())
               : Loop.is(Trait::Spans) && all_of(Loop.axes(), IsStatic);
  }

  static bool isLong(const Op &O) {
    OpList Ignored;
    return isLoop(O) && !isShort(O, Ignored);
  }

  static bool isInside(const Op *O, function_ref<bool(const Op &)> Holds) {
    while ((O = O->Parent->Parent))
      if (Holds(*O))
        return true;
    return false;
  }

  bool gains(const Op &Made, OpRange Own) const {
    const int64_t Count = product_of(*smallShape(Made));
    if (Made.Kind == OpKind::Imap && (anyInside(Made.body().Ops, isLong) ||
                                      Count * sizeOf(Made.body()) > MaxImapOps))
      return false;
    const auto Writes = make_filter_range(Own, [&](const Op *O) {
      return O->is(Trait::Writes) && O->array() == Made.result();
    });
    // An array that is only passed on is as well built in its place.
    if (Writes.empty() && Made.Kind == OpKind::Imap &&
        (Count > FewElements || Yielded.contains(Made.result())))
      return false;
    if (Count > FewElements)
      return isInside(&Made, [](const Op &O) {
        return isLong(O) &&
               (O.Kind == OpKind::For ? O.Independent : O.Kind != OpKind::Loop);
      });
    return isInside(&Made, isLong) ||
           any_of(Writes, [](const Op *O) { return isInside(O, isLong); });
  }

  DenseMap<const Value *, OpList> Users;
  DenseSet<const Value *> Yielded;
};

class Scalariser : public Rebuilder {
  using Rebuilder::Rebuilder;

  using Cloner::operator[];
  /// An array that is passed on by value is made from its scalars.
  Value *operator[](Value *V) const override {
    if (!Chosen.Arrays.contains(V))
      return Cloner::operator[](V);
    return B.imap(extents(V), [&](ValueRange Index) { return read(V, Index); });
  }

  Values visit(const Op &O) override {
    B.Where = O.Where;
    Value *Array = hasPart(O.Kind, Part::Array) ? O.array() : nullptr;
    if (!O.Results.empty() && Chosen.Arrays.contains(O.result())) {
      applied(Scalarised);
      // An unrolled loop makes it again in each copy.
      if (!Elements.contains(O.result()))
        C.Diags.remark(siteOf(O, F),
                       arrayName(O.result()) + " is kept in registers");
      Elements[O.result()] = make(O);
      return {};
    }
    if (passesValues(O))
      return control(O);
    if (O.Kind == OpKind::Assign && Chosen.Arrays.contains(Array)) {
      Values Copied;
      forEachIndex(Array, [&](ValueRange Index) {
        Copied.push_back(read(O.source(), Index));
      });
      Elements[Array] = Copied;
      return {};
    }
    if (!Chosen.Arrays.contains(Array))
      return cloneOp(O);
    if (O.Kind == OpKind::Extent)
      return {extents(Array)[O.Axis]};
    if (O.Kind == OpKind::Select)
      return {read(Array, (*this)[O.index()])};
    if (O.Kind != OpKind::Store)
      return cloneOp(O);
    Value *Place = position(Array, (*this)[O.index()]);
    for (auto [K, Element] : enumerate(Elements[Array]))
      Element = B.pick(B.eq(Place, B.index(K)), (*this)[O.element()], Element);
    return {};
  }

  Values extents(const Value *Array) const {
    const auto Shape = smallShape(*Array->Def);
    return Values(map_range(*Shape, [&](int64_t N) { return B.index(N); }));
  }

  Value *position(const Value *Array, ValueRange Index) const {
    return B.ravel(B.vecMake(Index), B.vecMake(extents(Array)));
  }

  void forEachIndex(const Value *Array, function_ref<void(ValueRange)> Visit) {
    Value *Shape = B.vecMake(extents(Array));
    for (int64_t K = 0; K < *B.vecProduct(Shape)->asInt(); ++K)
      Visit(*B.components(B.unravel(B.index(K), Shape)));
  }

  Value *read(Value *Array, ValueRange Index) const {
    if (!Chosen.Arrays.contains(Array))
      return B.select((*this)[Array], Index);
    Value *Place = position(Array, Index);
    Value *Picked = nullptr;
    for (auto [K, Element] : enumerate(Elements.at(Array)))
      Picked = K ? B.pick(B.eq(Place, B.index(K)), Element, Picked) : Element;
    return Picked;
  }

  Values make(const Op &O) {
    if (O.Kind == OpKind::Literal)
      return (*this)[O.elements()];
    Values Made;
    forEachIndex(O.result(), [&](ValueRange Index) {
      Made.push_back(inlineBlock(O.body(), Index).front());
    });
    return Made;
  }

  /// Appends the elements of `Arrays`.
  Values with(Values Given, ValueRange Arrays) const {
    for (const Value *Array : Arrays)
      append_range(Given, Elements.at(Array));
    return Given;
  }

  /// Takes them back from the end of `All`, and returns the rest.
  Values without(ValueRange All, ValueRange Arrays) {
    for (const Value *Array : reverse(Arrays)) {
      Values &Own = Elements[Array];
      Own = Values(All.take_back(Own.size()));
      All = All.drop_back(Own.size());
    }
    return Values(All);
  }

  std::optional<Values> unroll(const Op &For) {
    const std::optional<int64_t> Low = (*this)[For.low()]->asInt();
    const std::optional<int64_t> High = (*this)[For.high()]->asInt();
    if (!Low || !High || WideInt{*High} - *Low > MaxScalars ||
        any_of(For.Results, [](const Value *V) { return V->Ty.isArray(); }))
      return std::nullopt;
    const int64_t Added =
        *Low < *High ? (*High - *Low) * sizeOf(For.body()) : 0;
    if (Added > OpsLeft)
      return std::nullopt;
    ++UnrolledForScalars;
    OpsLeft -= Added;
    Values Carried = (*this)[For.initial()];
    for (int64_t K = *Low; K < *High; ++K) {
      Carried.insert(Carried.begin(), B.index(K));
      Carried = inlineBlock(For.body(), Carried);
    }
    return Carried;
  }

  /// The elements that a branch or loop changes pass through it.
  Values control(const Op &O) {
    if (Chosen.Unrolled.contains(&O))
      if (std::optional<Values> Results = unroll(O))
        return *Results;
    Values Written;
    if (!Elements.empty())
      copy_if(effectsOf(O).Writes, std::back_inserter(Written),
              [&](const Value *V) { return Chosen.Arrays.contains(V); });
    if (Written.empty())
      return cloneOp(O);
    const Values Before = with({}, Written);
    const ValueRange Carried = O.Kind == OpKind::If ? ValueRange() : Before;
    Values Operands = (*this)[O.Operands];
    append_range(Operands, Carried);
    SmallVector<Block *, 2> Blocks;
    for (const Block *Source : O.Blocks) {
      SmallVector<Type, 4> Types = typesOf(Source->Params);
      append_range(Types, typesOf(Carried));
      const Block *Made = B.open(Types);
      without(O.Kind == OpKind::If ? Before : Made->Params, Written);
      Blocks.push_back(
          B.close(with(inlineBlock(*Source, Made->Params), Written)));
    }
    return without(
        B.create(O, Operands, typesOf(with(O.Results, Written)), Blocks),
        Written);
  }

  Survey Chosen{F};
  /// What each array holds at this point, in row-major order.
  DenseMap<const Value *, Values> Elements;
  int64_t OpsLeft = MaxUnrolledOps;
};

} // namespace

bool scalariseArrays(PassContext &C, Function &F) {
  return rebuildWith<Scalariser>(C, F);
}

} // namespace arx::opt
