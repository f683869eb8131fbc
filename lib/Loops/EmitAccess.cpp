// Emits reads and writes of elements. The pattern of the lanes' positions picks
// a plain access, accesses with shuffles, a transposition, or a gather.
//
// A load may cover elements between those that it wants, but none outside them.

#include "Loops/Emit.h"
#include "llvm/ADT/Sequence.h"

using namespace llvm;

namespace arx::loops {

using LaneList = SmallVector<int64_t, 32>;

/// Shuffles serve while the lanes lie within this many vectors of memory.
constexpr int64_t MaxSpread = 4;

namespace {

/// The elements `Base + Lanes` of an array, where the first lane of a pattern
/// is 0.
struct Address {
  const Array &In;
  Instr *Base;
  Spread Lanes;

  Instr *pointer(Builder &B, Term Further = 0) const {
    return B.offset(In.Data, B.add(Base, Further), byteWidth(In.Element));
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
  Address At = {I.array(Access.Operands[0]), B.index(0), B.index(0)};
  const Instrs Strides =
      isPositional(Access) ? Instrs{B.index(1)} : stridesOf(F, At.In);
  for (auto [Index, Stride] : zip_equal(indexOf(Access), Strides)) {
    Spread Part = combineIndices(B, OpKind::Mul, spreadOf(F, I, Index), Stride);
    Part.MayBeUnit |= !At.In.Strides.empty() && Stride == Strides.back();
    include(B, At, Part);
  }
  return At;
}

Instr *pointerTo(Frame &F, const Instance &I, const Op &Access) {
  return addressOf(F, I, Access).pointer(F.B);
}

/// The stretch of memory that a pattern lies in, if shuffles can serve it.
static std::optional<std::pair<int64_t, int64_t>>
stretchOf(Frame &F, const Instance &I, const Address &At) {
  const Offsets &Steps = At.Lanes.Steps;
  if (Steps.empty() || At.Lanes.Scale ||
      (I.Mask && !hasMasksFor(F.U.Target, At.In.Element)))
    return std::nullopt;
  const int64_t First = *min_element(Steps);
  const int64_t End = *max_element(Steps) + 1;
  if (End - First > MaxSpread * I.Lanes)
    return std::nullopt;
  return std::pair(First, End);
}

/// For each of `Size` elements from `Start`, whether a wanted lane has it.
static Instr *maskOfElements(Builder &B, Instr *Mask, Offsets Steps,
                             int64_t Start, int64_t Size) {
  const auto Lanes = static_cast<int64_t>(Steps.size());
  Instr *Wanted = B.zero(Type::number(Scalar::Bool, Size));
  // Each round places one of the lanes that share an element.
  for (bool Placed = true; std::exchange(Placed, false);) {
    LaneList Sources(Size, Lanes);
    for (auto [Lane, Step] : enumerate(Steps))
      if (Step >= Start && Step < Start + Size &&
          Sources[Step - Start] == Lanes) {
        Sources[std::exchange(Step, Start - 1) - Start] =
            static_cast<int64_t>(Lane);
        Placed = true;
      }
    if (Placed)
      Wanted = B.either(Wanted, B.shuffle(Mask, B.zero(Mask->Ty), Sources));
  }
  return Wanted;
}

static Instr *loadShuffled(Builder &B, const Instance &I, const Address &At,
                           int64_t First, int64_t End) {
  const Offsets &Steps = At.Lanes.Steps;
  const int64_t Size = std::min<int64_t>(I.Lanes, End - First);
  Instr *Result = nullptr;
  for (int64_t Next = First; Next < End; Next += Size) {
    const int64_t Start = std::min(Next, End - Size);
    Instr *Mask =
        I.Mask ? maskOfElements(B, I.Mask, Steps, Start, Size) : nullptr;
    Instr *Part = B.load(Type::number(At.In.Element, Size),
                         At.pointer(B, Start), Mask, At.In.Region);
    LaneList Sources;
    for (auto [Lane, Step] : enumerate(Steps)) {
      const int64_t Kept = Step < Next ? Size + static_cast<int64_t>(Lane) : -1;
      Sources.push_back(Step >= Next && Step < Start + Size ? Step - Start
                                                            : Kept);
    }
    Result = B.shuffle(Part, Result ? Result : Part, Sources);
  }
  return Result;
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
    return B.gather(Element, At.pointer(B),
                    materialise(B, At.Lanes, Scalar::I64), I.Mask,
                    At.In.Region);
  };
  if (At.Lanes.Scale && At.Lanes.MayBeUnit) {
    Instr *Loaded = B.variable(Ty);
    B.ifElse(
        B.eq(At.Lanes.Scale, 1), [&] { B.set(Loaded, Contiguous()); },
        [&] { B.set(Loaded, Gathered()); });
    return B.get(Loaded);
  }
  if (!At.Lanes.Scale && commonStep(At.Lanes) == 1)
    return Contiguous();
  if (const auto Stretch = stretchOf(F, I, At))
    return loadShuffled(B, I, At, Stretch->first, Stretch->second);
  return Gathered();
}

Instr *loadAt(Frame &F, const Instance &I, const Array &A,
              const Spread &Position) {
  Address At = {A, F.B.index(0), F.B.index(0)};
  include(F.B, At, Position);
  return load(F, I, At);
}

/// Loads `Rows` vectors, of which each next one is an element further on.
static Instrs loadTransposed(Builder &B, const Address &At, unsigned Rows) {
  const Spread &X = At.Lanes;
  const unsigned Lanes = X.Steps.size();
  Instr *Stride = X.Scale ? X.Scale : B.index(X.Steps[1]);
  // No prefetcher sees a stream here, so ask for the lines that later rows
  // need.
  if (X.Scale || std::abs(X.Steps[1]) * byteWidth(At.In.Element) >= 1024)
    for (unsigned Lane = 0; Lane < Lanes; ++Lane)
      B.emit(Opcode::Prefetch, {},
             B.offset(At.pointer(B, B.mul(Stride, Lane)), BufferAlignment, 1));
  // Each vector starts as square blocks side by side, which are then
  // transposed.
  Instrs Vectors;
  for (unsigned Row = 0; Row < Rows; ++Row) {
    Instrs Parts;
    for (unsigned Lane = Row; Lane < Lanes; Lane += Rows)
      Parts.push_back(B.load(Type::number(At.In.Element, Rows),
                             At.pointer(B, B.mul(Stride, Lane)), nullptr,
                             At.In.Region));
    for (size_t Count = Parts.size() / 2; Count > 0; Count /= 2)
      for (size_t K = 0; K < Count; ++K)
        Parts[K] = B.shuffle(Parts[2 * K], Parts[(2 * K) + 1],
                             to_vector(seq<int64_t>(Lanes / Count)));
    Vectors.push_back(Parts[0]);
  }
  for (unsigned Bit = 1; Bit < Rows; Bit *= 2) {
    LaneList Low;
    LaneList High;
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
    return !Loaded[K] && !T[K]->Mask && X.isPattern() && !X.MayBeUnit &&
           commonStep(X) && !stretchOf(F, *T[K], Places[K]);
  };
  for (auto [K, At] : enumerate(Places)) {
    // The instances whose elements come straight after those of this one.
    SmallVector<size_t, 16> Neighbours = {K};
    for (size_t Next = K + 1; Next < T.size() && IsFarApart(K); ++Next) {
      const Address &Other = Places[Next];
      if (IsFarApart(Next) && Other.In.Data == At.In.Data &&
          Other.Lanes.Scale == At.Lanes.Scale &&
          Other.Lanes.Steps == At.Lanes.Steps &&
          Other.Base == F.B.add(At.Base, Neighbours.size()))
        Neighbours.push_back(Next);
    }
    const unsigned Rows =
        bit_floor(std::min<size_t>(Neighbours.size(), T[K]->Lanes));
    if (Rows > 1)
      for (auto [Next, Vector] : zip(Neighbours, loadTransposed(F.B, At, Rows)))
        Loaded[Next] = Vector;
    else if (!Loaded[K])
      Loaded[K] = load(F, *T[K], At);
  }
  for (auto [I, Element] : zip(T, Loaded))
    I->bind(O.result(), Element);
}

static void storeShuffled(Builder &B, const Instance &I, const Address &At,
                          Instr *Vector, int64_t First, int64_t End) {
  const Offsets &Steps = At.Lanes.Steps;
  const bool IsWhole = !I.Mask && End - First == I.Lanes;
  Instr *Wanted = I.Mask ? I.Mask : B.splat(B.boolean(true), I.Lanes);
  for (int64_t Start = First; Start < End; Start += I.Lanes) {
    LaneList Sources(I.Lanes, -1);
    for (auto [Lane, Step] : enumerate(Steps))
      if (Step >= Start && Step < Start + I.Lanes)
        Sources[Step - Start] = static_cast<int64_t>(Lane);
    Instr *Mask =
        IsWhole ? nullptr : maskOfElements(B, Wanted, Steps, Start, I.Lanes);
    B.store(At.pointer(B, Start), B.shuffle(Vector, Vector, Sources), Mask,
            At.In.Region);
  }
}

void emitStore(Frame &F, Instance &I, const Op &O) {
  Builder &B = F.B;
  const Address At = addressOf(F, I, O);
  Instr *Stored = B.splat(valueOf(F, I, O.Operands[1]), I.Lanes);
  auto Contiguous = [&] {
    B.store(At.pointer(B), Stored, I.Mask, At.In.Region);
  };
  auto Streamed = [&] {
    B.store(At.pointer(B), Stored, nullptr, At.In.Region)->Streaming = true;
  };
  auto Scattered = [&] {
    Instr *Indices = B.splat(materialise(B, At.Lanes, Scalar::I64), I.Lanes);
    B.emit(Opcode::Scatter, {}, {At.pointer(B), Indices, Stored, I.Mask})
        ->Region = At.In.Region;
  };
  const int64_t Step = commonStep(At.Lanes).value_or(0);
  const auto Stretch = stretchOf(F, I, At);
  if (At.Lanes.Scale && At.Lanes.MayBeUnit)
    B.ifElse(B.eq(At.Lanes.Scale, 1), Contiguous, Scattered);
  else if (At.In.MayStream && I.IsHuge && I.IsAligned)
    B.ifElse(B.both(I.IsHuge, I.IsAligned), Streamed, Contiguous);
  else if (I.Lanes == 1 || (!At.Lanes.Scale && Step == 1))
    Contiguous();
  else if (Stretch && (Step == -1 || (Step && F.U.Target.HasMaskRegisters)))
    storeShuffled(B, I, At, Stored, Stretch->first, Stretch->second);
  else
    Scattered();
}

} // namespace arx::loops
