// Changes the `Array`s that the caller of an entry passed by reference.

#include "Lower/Emit.h"

using namespace llvm;

namespace arx::loops {

Instr *haveOneShape(Frame &F, const Array &X, const Array &Y) {
  Builder &B = F.B;
  Instr *Same = B.variable(B.boolean(true));
  auto Compare = [&](Instr *Left, Instr *Right) {
    Instr *Equal = B.eq(Left, Right);
    B.set(Same, B.both(B.get(Same), Equal));
  };
  if (X.isAnyRank()) {
    Compare(X.Shape.Length, Y.Shape.Length);
    B.forLoop(0, B.min(X.Shape.Length, Y.Shape.Length), 1, [&](Instr *K) {
      Instr *Extent = component(F, X.Shape, K);
      Compare(Extent, component(F, Y.Shape, K));
    });
  }
  for (auto [Left, Right] : zip(X.Extents, Y.Extents))
    Compare(Left, Right);
  return B.get(Same);
}

/// Gives the live buffer of `New` to the `Array` at `Address`, and returns its
/// old memory, which is now a live buffer.
static Instr *install(Frame &F, Instr *Address, const Array &New) {
  Instr *Old = F.B.load(Type::pointer(), Address);
  writeObject(F, Address, New, {.Layout = Slot::Form::Descriptor});
  F.B.release(New.Data);
  F.B.adopt(Old);
  return Old;
}

void replaceArray(Frame &F, Instr *Address, const Array &New,
                  const Slot &Place) {
  Builder &B = F.B;
  auto Replace = [&] { B.free(install(F, Address, New)); };
  if (!Place.MayBeKept)
    return Replace();
  const int Rank =
      New.isAnyRank() ? AnyRank : static_cast<int>(New.Extents.size());
  const auto Old = get<Array>(
      readObject(F, Address, arx::Type::array(New.Element, Rank), Place));
  B.ifElse(
      haveOneShape(F, Old, New),
      [&] {
        B.ifElse(B.lt(0, countOf(F, New)), [&] { copyElements(F, Old, New); });
        B.free(New.Data);
      },
      Replace);
}

static Instr *differ(Builder &B, Instr *Pointer, Instr *Other) {
  Instr *First = B.cast(Scalar::U64, Pointer);
  return B.complement(B.eq(First, B.cast(Scalar::U64, Other)));
}

/// Gives the `Array` of a record a copy of `New`.
static void publish(Frame &F, Instr *Record, const Array &New) {
  Builder &B = F.B;
  Array Copy = New;
  Instr *Bytes = bytesOf(F, Copy);
  Instr *Data = B.variable(B.zero(Type::pointer()));
  Copy.Strides.clear();
  Copy.Region = 0;
  B.ifElse(B.lt(0, Bytes), [&] {
    Copy.Data = B.allocate(Bytes);
    copyElements(F, Copy, New);
    B.set(Data, Copy.Data);
  });
  Copy.Data = B.get(Data);
  Instr *First = B.load(Type::pointer(), B.offset(Record, 1, IntBytes));
  Instr *Old = install(F, B.load(Type::pointer(), Record), Copy);
  // The memory that came with the call may be in use until the entry ends.
  B.ifElse(differ(B, Old, First), [&] { B.free(Old); });
}

void emitPublish(Frame &F, ArrayRef<Binding> Arguments) {
  Builder &B = F.B;
  Instr *Address = get<Spread>(Arguments[0]).Base;
  B.ifElse(B.lt(0, Address), [&] {
    const auto &New = get<Array>(Arguments[1]);
    Instr *Word = B.stack(IntBytes);
    B.store(Word, Address);
    Instr *Record = B.load(Type::pointer(), Word);
    Instr *Held = B.load(Type::pointer(), B.load(Type::pointer(), Record));
    Instr *IsEmpty = B.eq(countOf(F, New), 0);
    B.ifElse(B.either(IsEmpty, differ(B, Held, New.Data)),
             [&] { publish(F, Record, New); });
  });
}

} // namespace arx::loops
