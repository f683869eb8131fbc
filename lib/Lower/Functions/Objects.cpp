// Reads and writes the C++ objects in which values cross between functions.

#include "Lower/Emit.h"

namespace arx::loops {

/// The object may change, so this takes a copy.
static Vec readVec(Frame &F, Instr *Address) {
  const Vec Copy = {F.B.load(Type::index(), Address), newVecStorage(F)};
  copyComponents(F, Copy.Data, {Copy.Length, word(F.B, Address, 1)});
  return Copy;
}

static void writeVec(Frame &F, Instr *Address, Vec V) {
  F.B.store(Address, V.Length);
  copyComponents(F, word(F.B, Address, 1), V);
}

Binding readObject(Frame &F, Instr *Address, arx::Type Ty, const Slot &Place) {
  Builder &B = F.B;
  if (Place.Layout == Slot::Form::Address)
    return bitsOf(B, Address);
  if (Ty.isScalar())
    return B.load(Type::number(Ty.Element), Address);
  if (Ty.isVec())
    return readVec(F, Address);
  Array A = {Address, Ty.Element};
  if (Place.Layout == Slot::Form::InPlace) {
    for (const int64_t Extent : Place.Extents)
      A.Extents.push_back(B.index(Extent));
    confine(F, A);
    return A;
  }
  A.Data = B.load(Type::pointer(), Address);
  if (Ty.isAnyRank())
    A.Shape = readVec(F, word(F.B, Address, 1));
  for (int Axis = 0; Axis < Ty.Rank; ++Axis) {
    A.Extents.push_back(B.load(Type::index(), word(F.B, Address, 1 + Axis)));
    if (Place.Layout == Slot::Form::Strided)
      A.Strides.push_back(
          B.load(Type::index(), word(F.B, Address, 1 + Ty.Rank + Axis)));
  }
  confine(F, A);
  return A;
}

void writeObject(Frame &F, Instr *Address, const Binding &X,
                 const Slot &Place) {
  if (const auto *Number = std::get_if<Spread>(&X)) {
    F.B.store(Address, Number->Base);
    return;
  }
  if (const auto *List = std::get_if<Vec>(&X))
    return writeVec(F, Address, *List);
  const auto &A = get<Array>(X);
  if (Place.Layout == Slot::Form::InPlace)
    return copyElements(F, {Address, A.Element, A.Extents}, A);
  F.B.store(Address, A.Data);
  if (A.isAnyRank())
    return writeVec(F, word(F.B, Address, 1), A.Shape);
  Instrs Words = A.Extents;
  if (Place.Layout == Slot::Form::Strided)
    append_range(Words, stridesOf(F, A));
  for (auto [K, Word] : enumerate(Words))
    F.B.store(word(F.B, Address, 1 + K), Word);
}

int64_t objectSize(const Module &M, arx::Type Ty, const Slot &Place) {
  int64_t Size = byteWidth(Ty.Element);
  if (Ty.isScalar() || Place.Layout == Slot::Form::InPlace) {
    for (const int64_t Extent : Place.Extents)
      Size *= Extent;
    return Size;
  }
  if (Ty.isVec() || Ty.isAnyRank())
    return (M.MaxRank + 1 + Ty.isArray()) * IntBytes;
  return (1 + (Ty.Rank * (Place.Layout == Slot::Form::Strided ? 2 : 1))) *
         IntBytes;
}

Bindings takeResults(Frame &F, const Instance &I, ArrayRef<Slot> Places) {
  Builder &B = F.B;
  const ValueRange Results = F.Plan.function().Body->Results;
  Bindings Taken = lookup(F, I, Results);
  SmallPtrSet<Buffer *, 4> Used;
  for (auto [K, Result] : enumerate(Results)) {
    if (!Result->Ty.isArray() ||
        (!Places.empty() && Places[K].Layout == Slot::Form::InPlace))
      continue;
    Array A = takeOrCopy(F, I, Result, /*IsDead=*/true, Used);
    // An empty array has no memory, so its buffer stays behind to be freed.
    Instr *IsEmpty = B.eq(countOf(F, A), 0);
    B.set(A.Owner->Capacity, B.pick(IsEmpty, B.get(A.Owner->Capacity), 0));
    A.Data = B.pick(IsEmpty, B.zero(Type::pointer()), A.Data);
    A.Owner = nullptr;
    Taken[K] = A;
  }
  return Taken;
}

} // namespace arx::loops
