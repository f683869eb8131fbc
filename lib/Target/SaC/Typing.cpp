// Chooses SaC's types for values: the shapes that arrays are declared with, and
// where SaC's 32-bit `int` can hold an `Int`.

#include "Target/SaC/Typing.h"

namespace arx::sac {

/// Visits each conjunct of what `Body` asserts on every path. A signature
/// rests on them, so unlike `forEachConjunct` it has no limit.
static void forEachAsserted(const Block &Body, bool OnlyRequired,
                            function_ref<void(const Op &)> Visit) {
  SmallVector<const Op *> Pending;
  for (const Op *O : Body.Ops)
    if (O->Kind == OpKind::Assert && (!OnlyRequired || isRequire(*O)))
      Pending.push_back(O->condition()->Def);
  DenseSet<const Op *> Seen;
  while (!Pending.empty()) {
    const Op *O = Pending.pop_back_val();
    if (!O || !Seen.insert(O).second)
      continue;
    if (O->Kind == OpKind::And)
      Pending.append({O->lhs()->Def, O->rhs()->Def});
    else
      Visit(*O);
  }
}

void Typing::recordConstant(const Op &Fact) {
  if (Fact.Kind != OpKind::Eq)
    return;
  for (auto [V, Other] : Fact.eitherOrder())
    if (std::optional<int64_t> Constant = Other->asInt()) {
      Constants[V] = *Constant;
      if (const Op *Extent = V->definedBy(OpKind::Extent))
        ConstantExtents[{Extent->array(), Extent->Axis}] = *Constant;
    }
}

/// Notes a parameter whose rank `Fact` says is not 0.
void Typing::recordAxis(const Op &Fact, unsigned MaxRank) {
  if (Fact.Kind != OpKind::Le && Fact.Kind != OpKind::Lt)
    return;
  const Op *Length = Fact.rhs()->definedBy(OpKind::VecLength);
  const Op *Shape = Length ? Length->vec()->definedBy(OpKind::Shape) : nullptr;
  if (Shape && Shape->array()->Owner &&
      Fact.lhs()->asInt().value_or(-1) >= (Fact.Kind == OpKind::Le))
    Bounds.assumeLength(Shape->array(), {1, MaxRank});
}

Typing::Typing(const Function &F, unsigned MaxRank) : Bounds(MaxRank, MaxSize) {
  // SaC tests a parameter's type on entry, so it says only what is required.
  forEachAsserted(*F.Body, /*OnlyRequired=*/true, [&](const Op &Fact) {
    recordConstant(Fact);
    recordAxis(Fact, MaxRank);
  });
  for (auto [V, Param] : zip_equal(F.Body->Params, F.Params)) {
    for (auto [Axis, Extent] : enumerate(Param.Source.Extents))
      ConstantExtents[{V, Axis}] = Extent;
    if (V->Ty.isArray())
      Parameters.try_emplace(V, declared(V));
  }
  forEachAsserted(*F.Body, /*OnlyRequired=*/false,
                  [&](const Op &Fact) { recordConstant(Fact); });
  bound(*F.Body);
}

/// Settles the range of each value, in order, so that its type never changes.
void Typing::bound(const Block &B) {
  for (const Op *O : B.Ops) {
    if (O->Kind == OpKind::Extent) {
      const auto Extents = Parameters.lookup(O->array()).Extents;
      if (!Extents.empty())
        Bounds.assume(O->result(), {Extents[O->Axis], Extents[O->Axis]});
    } else if (O->Kind == OpKind::For) {
      // The counter's variable also has to hold the bound that stops it.
      IntRange Low = Bounds.of(O->low());
      Bounds.assume(O->body().Params.front(),
                    {Low.Low, std::max(Low.High, Bounds.of(O->high()).High)});
    }
    for (const Block *Inner : O->Blocks)
      bound(*Inner);
    for (const Value *V : O->Results) {
      // The shapes of results are read off these ranges, and are part of the
      // module's interface. It must not change with what is known of bits.
      if (isUnsigned(V->Ty.Element) || O->is(Trait::Shifts))
        Bounds.assume(V, limitsOf(V->Ty.Element));
      Bounds.length(V);
      Bounds.of(V);
    }
  }
}

DeclaredShape Typing::declared(const Value *Array) const {
  if (auto Found = Parameters.find(Array); Found != Parameters.end())
    return Found->second;
  if (Array->Ty.isAnyRank())
    return {{}, Bounds.length(Array).Low > 0};
  if (const Op *Literal = Array->definedBy(OpKind::Literal))
    return {{static_cast<int64_t>(Literal->elements().size())}};

  DeclaredShape Shape;
  const Op *Imap = Array->definedBy(OpKind::Imap);
  int64_t Elements = 1;
  for (int Axis = 0; Axis < Array->Ty.Rank; ++Axis) {
    int64_t Extent = ConstantExtents.lookup_or({Array, Axis}, -1);
    if (Imap) {
      const Value *Given = allAxes(*Imap)[Axis];
      IntRange Range = Bounds.of(Given);
      Extent = Range.Low == Range.High ? static_cast<int64_t>(Range.Low)
                                       : Constants.lookup_or(Given, Extent);
    }
    if (Extent < 0 || Extent > MaxSize / Elements)
      return {};
    Elements *= std::max<int64_t>(Extent, 1);
    Shape.Extents.push_back(Extent);
  }
  return Shape;
}

Scalar Typing::held(const Value *V) const {
  bool Narrows = V->Ty.Element == Scalar::I64 &&
                 limitsOf(Scalar::I32).contains(Bounds.of(V));
  return Narrows ? Scalar::I32 : V->Ty.Element;
}

Scalar Typing::common(ValueRange Vs) const {
  Scalar T = Scalar::I32;
  for (const Value *V : Vs)
    if (held(V) != Scalar::I32)
      T = held(V);
  return T;
}

} // namespace arx::sac
