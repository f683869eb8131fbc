// Changes the `Array`s that the caller of an entry passed by reference.

#include "Core/Publish.h"
#include "Lower/Emit.h"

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

/// The pointer whose bits are an I64.
static Instr *pointerFrom(Builder &B, Instr *Bits) {
  Instr *Word = B.stack(IntBytes);
  B.store(Word, Bits);
  return B.load(Type::pointer(), Word);
}

/// Gives the `Array` at `Address` a copy of `New`. Its old memory may be what
/// another `Array` is to get, and so lasts until the entry ends.
static void installCopy(Frame &F, Instr *Address, const Array &New) {
  Builder &B = F.B;
  Array Copy = New.alike();
  Instr *Bytes = bytesOf(F, Copy);
  Instr *Data = B.variable(B.zero(Type::pointer()));
  B.ifElse(B.lt(0, Bytes), [&] {
    Copy.Data = B.allocate(Bytes);
    copyElements(F, Copy, New);
    B.set(Data, Copy.Data);
  });
  Copy.Data = B.get(Data);
  install(F, Address, Copy);
}

/// A positive `Target` is a word that holds the address of the `Array` until
/// the innermost function that has changed it has given it a copy.
static void publish(Frame &F, Instr *Target, const Array &New,
                    const Array &Old) {
  Builder &B = F.B;
  Instr *IsEmpty = B.eq(countOf(F, New), 0);
  B.ifElse(B.both(B.eq(Target, KeptArray), B.complement(IsEmpty)),
           [&] { copyElements(F, Old, New); });
  B.ifElse(B.lt(0, Target), [&] {
    Instr *Word = pointerFrom(B, Target);
    Instr *Address = B.load(Type::pointer(), Word);
    Instr *Null = B.zero(Type::pointer());
    B.ifElse(differ(B, Address, Null), [&] {
      B.store(Word, Null);
      Instr *Held = B.load(Type::pointer(), Address);
      B.ifElse(B.either(IsEmpty, differ(B, Held, New.Data)),
               [&] { installCopy(F, Address, New); });
    });
  });
}

/// Keeps the arguments of `publish` for a handler, in words that start with the
/// target. Returns their address.
static Instr *publishOnFailure(Frame &F, Instr *Target, Bindings Arrays) {
  Builder &B = F.B;
  Instrs Words = {Target};
  for (Binding &X : Arrays)
    forEachPart(X, [&](Instr *Part, Type) { Words.push_back(Part); });
  Instr *Record = B.stack(std::ssize(Words) * IntBytes);
  const auto Handle = [&] {
    Instr *Pending = B.load(Type::index(), Record);
    B.ifElse(B.le(0, Pending), [&] {
      int K = 0;
      for (Binding &X : Arrays)
        forEachPart(X, [&](Instr *&Part, Type Ty) {
          Part = B.load(Ty, word(B, Record, ++K));
        });
      for (Binding &X : Arrays) {
        get<Array>(X).Region = 0;
        confine(F, get<Array>(X));
      }
      publish(F, Pending, get<Array>(Arrays.front()),
              get<Array>(Arrays.back()));
    });
  };
  B.extend(F.Prologue, [&] {
    B.store(Record, B.index(NoArray));
    B.onFailure(Handle);
  });
  for (auto [K, Part] : enumerate(Words))
    B.store(word(B, Record, K), Part);
  return bitsOf(B, Record);
}

Instr *emitPublish(Frame &F, ArrayRef<Binding> Arguments) {
  Builder &B = F.B;
  const auto When =
      Publication(*asInt(get<Spread>(Arguments.consume_front()).Base));
  Instr *Target = get<Spread>(Arguments.consume_front()).Base;
  switch (When) {
  case Publication::Now:
    publish(F, Target, get<Array>(Arguments.front()),
            get<Array>(Arguments.back()));
    break;
  case Publication::OnFailure:
    return publishOnFailure(F, Target, Bindings(Arguments));
  case Publication::Withdrawn:
    B.store(pointerFrom(B, Target), B.index(NoArray));
    break;
  }
  return Target;
}

} // namespace arx::loops
