// Emits reads and writes of elements. The pattern of the lanes' positions picks
// a plain access, a transposition, or a gather or scatter. Those of nearby
// elements later become shuffles.

#include "Lower/Emit.h"
#include "Support/Transformation.h"

namespace arx::loops {

static Transformation Gathers("gather");
static Transformation Scatters("scatter");
static Transformation UnitStrides("test-for-unit-stride");
static Transformation Transposed("transpose-in-registers");
static Transformation InPieces("store-in-pieces");
static Transformation Streaming("stream-stores");

namespace {

/// The elements `Base + Lanes` of an array, where the first lane of a pattern
/// is 0.
struct Address {
  const Array &In;
  Instr *Base;
  Spread Lanes;

  bool isContiguous() const { return !Lanes.Scale && commonStep(Lanes) == 1; }
  Instr *pointer(Builder &B, InstrOrInt Further = 0) const {
    return In.at(B, B.add(Base, Further));
  }
};

} // namespace

static void include(Builder &B, Address &At, const Spread &Part) {
  Spread Rest = fromFirstLane(B, Part);
  if (!Rest.isVector())
    At.Base = B.add(At.Base, std::exchange(Rest.Base, B.index(0)));
  Rest.Multiple = 0;
  if (!Rest.isUniform())
    At.Lanes = At.Lanes.isUniform()
                   ? Rest
                   : combineIndices(B, OpKind::Add, At.Lanes, Rest);
}

static Address addressOf(Frame &F, const Instance &I, const Op &Access) {
  Builder &B = F.B;
  Address At = {I.array(Access.array()), B.index(0), B.index(0)};
  if (Access.Flat) {
    const Value *Position = Access.index().front();
    include(B, At,
            At.In.isDense() ? spreadOf(F, I, Position)
                            : distanceTo(F, At.In, valueOf(F, I, Position)));
    return At;
  }
  const Instrs Strides = stridesOf(F, At.In);
  for (auto [Index, Stride] : zip_equal(Access.index(), Strides)) {
    Spread Part = combineIndices(B, OpKind::Mul, spreadOf(F, I, Index), Stride);
    Part.MayBeUnit |= !At.In.Strides.empty() && Stride == Strides.back();
    include(B, At, Part);
  }
  return At;
}

Instr *pointerTo(Frame &F, const Instance &I, const Op &Access) {
  return addressOf(F, I, Access).pointer(F.B);
}

static Instr *load(Frame &F, const Instance &I, const Address &At) {
  Builder &B = F.B;
  const Scalar Element = At.In.Element;
  if (At.Lanes.isUniform()) {
    Instr *Pointer = At.pointer(B, At.Lanes.Base);
    if (I.MayBeEmpty)
      Pointer = B.pick(B.anyLane(I.Mask), Pointer, B.stack(IntBytes));
    return B.load(Type::number(Element), Pointer, nullptr, At.In.Region);
  }
  const Type Ty = Type::number(Element, I.Lanes);
  auto Contiguous = [&] {
    return B.load(Ty, At.pointer(B), I.Mask, At.In.Region);
  };
  auto Gathered = [&] {
    ++Gathers;
    return B.gather(Element, At.pointer(B),
                    materialise(B, At.Lanes, Scalar::I64), I.Mask,
                    At.In.Region);
  };
  if (At.Lanes.Scale && At.Lanes.MayBeUnit) {
    ++UnitStrides;
    Instr *Loaded = B.variable(Ty);
    B.ifElse(
        B.eq(At.Lanes.Scale, 1), [&] { B.set(Loaded, Contiguous()); },
        [&] { B.set(Loaded, Gathered()); });
    return B.get(Loaded);
  }
  return At.isContiguous() ? Contiguous() : Gathered();
}

Instr *loadAt(Frame &F, const Instance &I, const Array &A,
              const Spread &Position) {
  Address At = {A, F.B.index(0), F.B.index(0)};
  include(F.B, At, Position);
  return load(F, I, At);
}

/// Loads `Rows` vectors, of which each next one is an element further on. The
/// lanes after a mask's first ones repeat the last of those.
static Instrs loadTransposed(Frame &F, const Instance &I, const Address &At,
                             unsigned Rows) {
  ++Transposed;
  Builder &B = F.B;
  const Spread &X = At.Lanes;
  const unsigned Lanes = X.Steps.size();
  Instr *Stride = X.Scale ? X.Scale : B.index(X.Steps[1]);
  auto Start = [&](unsigned Lane) {
    return At.pointer(
        B, B.mul(Stride, I.Mask ? B.min(B.sub(I.Prefix.second, 1), Lane)
                                : B.index(Lane)));
  };
  // No prefetcher sees a stream here, so ask for the lines that later rows
  // need.
  if (X.Scale || std::abs(X.Steps[1]) * byteWidth(At.In.Element) >=
                     F.Plan.Limits.FarRowBytes)
    for (unsigned Lane = 0; Lane < Lanes; ++Lane)
      B.prefetch(B.offset(Start(Lane), BufferAlignment, 1));
  // Each vector starts as square blocks side by side, which are then
  // transposed.
  Instrs Vectors;
  for (unsigned Row = 0; Row < Rows; ++Row) {
    Instrs Parts;
    for (unsigned Lane = Row; Lane < Lanes; Lane += Rows)
      Parts.push_back(B.load(Type::number(At.In.Element, Rows), Start(Lane),
                             nullptr, At.In.Region));
    for (size_t Count = Parts.size() / 2; Count > 0; Count /= 2)
      for (size_t K = 0; K < Count; ++K)
        Parts[K] = B.shuffle(Parts[2 * K], Parts[(2 * K) + 1],
                             to_vector(seq<int64_t>(Lanes / Count)));
    Vectors.push_back(Parts[0]);
  }
  for (unsigned Bit = 1; Bit < Rows; Bit *= 2) {
    SmallVector<int64_t, 32> Low;
    SmallVector<int64_t, 32> High;
    for (unsigned Lane = 0; Lane < Lanes; ++Lane) {
      Low.push_back(Lane & Bit ? Lanes + (Lane ^ Bit) : Lane);
      High.push_back(Lane & Bit ? Lanes + Lane : Lane ^ Bit);
    }
    for (unsigned Row = 0; Row < Rows; ++Row)
      if (!(Row & Bit)) {
        Instr *First = std::exchange(
            Vectors[Row], B.shuffle(Vectors[Row], Vectors[Row | Bit], Low));
        Vectors[Row | Bit] = B.shuffle(First, Vectors[Row | Bit], High);
      }
  }
  return Vectors;
}

void emitSelect(Frame &F, Tile T, const Op &O) {
  SmallVector<Address, 8> Places;
  for (const Instance *I : T)
    Places.push_back(addressOf(F, *I, O));
  SmallVector<Instr *, 8> Loaded(T.size());
  auto IsFarApart = [&](size_t K) {
    const Spread &X = Places[K].Lanes;
    return !Loaded[K] && (!T[K]->Mask || T[K]->Mask == T[K]->Prefix.first) &&
           X.isPattern() && !X.MayBeUnit && commonStep(X) &&
           (X.Scale || !schedule::areNearby(X.Steps));
  };
  for (auto [K, At] : enumerate(Places)) {
    // The instances whose elements come straight after those of this one.
    SmallVector<size_t, 16> Neighbours = {K};
    for (size_t Next = K + 1; Next < T.size() && IsFarApart(K); ++Next) {
      const Address &Other = Places[Next];
      if (IsFarApart(Next) && T[Next]->Mask == T[K]->Mask &&
          Other.In.Data == At.In.Data && Other.Lanes.Scale == At.Lanes.Scale &&
          Other.Lanes.Steps == At.Lanes.Steps &&
          Other.Base == F.B.add(At.Base, Neighbours.size()))
        Neighbours.push_back(Next);
    }
    const unsigned Rows =
        llvm::bit_floor(std::min<size_t>(Neighbours.size(), T[K]->Lanes));
    if (Rows > 1)
      for (auto [Next, Vector] :
           zip(Neighbours, loadTransposed(F, *T[K], At, Rows)))
        Loaded[Next] = Vector;
    else if (!Loaded[K])
      Loaded[K] = load(F, *T[K], At);
  }
  for (auto [I, Element] : zip(T, Loaded))
    I->bind(O.result(), Element);
}

/// Stores the first `Count` lanes, in pieces of falling size.
static void storeInPieces(Builder &B, const Address &At, Instr *Vector,
                          Instr *Count) {
  ++InPieces;
  auto Store = [&](InstrOrInt Place, Instr *X) {
    B.store(At.pointer(B, Place), X, nullptr, At.In.Region);
  };
  const unsigned Lanes = Vector->Ty.Lanes;
  B.ifElse(
      B.eq(Count, Lanes), [&] { Store(0, Vector); },
      [&] {
        for (int64_t Size = Lanes / 2; Size > 0; Size /= 2) {
          Instr *Low = B.shuffle(Vector, Vector, to_vector(seq(Size)));
          Instr *High =
              B.shuffle(Vector, Vector, to_vector(seq(Size, 2 * Size)));
          Instr *IsWanted = B.lt(0, B.binary(OpKind::And, Count, Size));
          B.ifElse(IsWanted, [&] {
            Store(B.binary(OpKind::And, Count, -2 * Size), Low);
          });
          Vector = B.pick(IsWanted, High, Low);
        }
      });
}

void emitStore(Frame &F, Instance &I, const Op &O) {
  Builder &B = F.B;
  const Address At = addressOf(F, I, O);
  Instr *Stored = B.splat(valueOf(F, I, O.element()), I.Lanes);
  auto Contiguous = [&] {
    if (I.Mask && I.Mask == I.Prefix.first && F.Plan.StoresInPieces)
      return storeInPieces(B, At, Stored, I.Prefix.second);
    B.store(At.pointer(B), Stored, I.Mask, At.In.Region);
  };
  auto Streamed = [&] {
    ++Streaming;
    B.store(At.pointer(B), Stored, nullptr, At.In.Region)->IsStreaming = true;
  };
  auto Scattered = [&] {
    ++Scatters;
    Instr *Indices = B.splat(materialise(B, At.Lanes, Scalar::I64), I.Lanes);
    B.scatter(At.pointer(B), Indices, Stored, I.Mask, At.In.Region);
  };
  if (At.Lanes.Scale && At.Lanes.MayBeUnit)
    B.ifElse(B.eq(At.Lanes.Scale, 1), Contiguous, Scattered);
  else if (I.Lanes > 1 && !At.isContiguous())
    Scattered();
  else if (At.In.MayStream && I.Streams)
    B.ifElse(I.Streams, Streamed, Contiguous);
  else
    Contiguous();
}

} // namespace arx::loops
