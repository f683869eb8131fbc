// The Builder's blocks, vectors and memory, and its reuse of equal values.

#include "LoopIR/Builder.h"
#include "llvm/ADT/Sequence.h"
#include "llvm/ADT/bit.h"

using namespace llvm;

namespace arx::loops {

static InstrTable::key_type keyOf(const Instr &I, int64_t Epoch) {
  InstrTable::key_type Key = {0, I.Ty.Lanes, Epoch};
  for (const uint8_t Part :
       {to_underlying(I.Code), to_underlying(I.Ty.Kind),
        to_underlying(I.Ty.Element), to_underlying(I.Operation),
        to_underlying(I.Tested), to_underlying(I.Fn)})
    Key[0] = (Key[0] << 8) | Part;
  for (const Instr *Operand : I.Operands)
    Key.push_back(Operand->Id);
  append_range(Key, I.Immediates);
  return Key;
}

static Instr describe(Opcode Code, Type Ty, InstrRange Operands,
                      ArrayRef<int64_t> Immediates = {}) {
  Instr I;
  I.Code = Code;
  I.Ty = Ty;
  // A missing mask is null.
  copy_if(Operands, std::back_inserter(I.Operands), identity());
  I.Immediates.assign(Immediates);
  return I;
}

Builder::Builder(Program &P, InstrTable &Constants, Function &F)
    : P(P), Constants(Constants), F(F), Current(&F.Body) {}

Instr *Builder::make(Opcode Code, Type Ty, InstrRange Operands,
                     ArrayRef<int64_t> Immediates) {
  Instr &I = P.Instrs.emplace_back(describe(Code, Ty, Operands, Immediates));
  I.Id = P.Instrs.size();
  I.Where = Where;
  return &I;
}

Instr *Builder::emit(Opcode Code, Type Ty, InstrRange Operands,
                     ArrayRef<int64_t> Immediates) {
  if (is_contained({Opcode::Store, Opcode::Scatter, Opcode::Copy, Opcode::Call,
                    Opcode::Parallel},
                   Code))
    ++Epoch;
  return Current->emplace_back(make(Code, Ty, Operands, Immediates));
}

Instr *Builder::reuse(Instr Wanted) {
  const bool Reads =
      Wanted.Code == Opcode::Load || Wanted.Code == Opcode::Gather;
  Key Identity = keyOf(Wanted, Reads ? Epoch : 0);
  Instr *&Found = Known[Identity];
  if (Found)
    return Found;
  Found = emit(Wanted.Code);
  Wanted.Id = Found->Id;
  Wanted.Where = Where;
  *Found = std::move(Wanted);
  InScope.push_back(std::move(Identity));
  return Found;
}

Instr *Builder::constant(Type Ty, ArrayRef<int64_t> Bits) {
  SmallVector<int64_t, 16> Lanes(Bits);
  const unsigned Width = bitWidth(Ty.Element);
  for (int64_t &Lane : Lanes)
    Lane = isSigned(Ty.Element)
               ? SignExtend64(Lane, Width)
               : static_cast<int64_t>(Lane & maskTrailingOnes<uint64_t>(Width));
  if (all_equal(Lanes))
    Lanes.truncate(1);
  return intern(Ty, Lanes);
}

Instr *Builder::intern(Type Ty, ArrayRef<int64_t> Entries) {
  Instr *&Found =
      Constants[keyOf(describe(Opcode::Constant, Ty, {}, Entries), 0)];
  if (!Found)
    Found = make(Opcode::Constant, Ty, {}, Entries);
  return Found;
}

Instr *Builder::index(Term N) {
  return N.I ? N.I : constant(Type::index(), N.N);
}

Instr *Builder::real(Type Ty, double V) {
  return constant(Ty, Ty.Element == Scalar::F32
                          ? bit_cast<uint32_t>(static_cast<float>(V))
                          : bit_cast<int64_t>(V));
}

Instr *Builder::table(Scalar Element, ArrayRef<int64_t> Bits) {
  SmallVector<int64_t, 0> Entries = {byteWidth(Element)};
  append_range(Entries, Bits);
  return intern(Type::pointer(), Entries);
}

Instr *Builder::parameter(Type Ty) {
  return F.Params.emplace_back(make(Opcode::Parameter, Ty));
}

Instr *Builder::compute(const Attributes &A, Scalar Result,
                        InstrRange Operands) {
  unsigned Lanes = 1;
  for (const Instr *Operand : Operands)
    Lanes = std::max(Lanes, Operand->Ty.Lanes);
  const bool IsPick = A.Kind == OpKind::Pick;
  Instrs X(Operands);
  for (Instr *&Operand : drop_begin(X, IsPick))
    Operand = splat(Operand, Lanes);

  const bool Folds = !A.DynamicRounding && !A.KeepsExceptions;
  if (Folds && X.size() == 2)
    if (Instr *Folded = fold(A.Kind, X[0], X[1]))
      return Folded;
  if (const std::optional<int64_t> First = asInt(X[0]); First && Folds) {
    if (IsPick)
      return X[*First ? 1 : 2];
    if (A.Kind == OpKind::Cast && isInteger(Result))
      return constant(Type::number(Result), *First);
    if (A.Kind == OpKind::Cast && Result == Scalar::F64 &&
        isSigned(X[0]->Ty.Element))
      return real(Type::number(Result), static_cast<double>(*First));
    if (A.Kind == OpKind::Not)
      return constant(X[0]->Ty, ~*First);
  }
  if (IsPick && X[1] == X[2])
    return X[1];

  Instr Wanted = describe(Opcode::Compute,
                          IsPick ? X[1]->Ty : Type::number(Result, Lanes), X);
  Wanted.Operation = A.Kind;
  Wanted.Tested = A.Tested;
  Wanted.Fn = A.Fn;
  return reuse(std::move(Wanted));
}

Instr *Builder::fill(Instr *Mask, Instr *A, double Filler) {
  Instr Wanted =
      describe(Opcode::Compute, A->Ty, {Mask, A, real(A->Ty, Filler)}, 1);
  Wanted.Operation = OpKind::Pick;
  return reuse(std::move(Wanted));
}

Instr *Builder::splat(Instr *A, unsigned Lanes) {
  if (Lanes == 1 || A->Ty.isVector())
    return A;
  const Type Ty = Type::number(A->Ty.Element, Lanes);
  if (A->Code == Opcode::Constant)
    return constant(Ty, A->Immediates);
  return reuse(describe(Opcode::Splat, Ty, A));
}

Instr *Builder::shuffle(Instr *A, Instr *B, ArrayRef<int64_t> Lanes) {
  if (equal(Lanes, seq<int64_t>(A->Ty.Lanes)))
    return A;
  if (Lanes.size() == 1)
    return extract(A, Lanes[0]);
  return reuse(describe(Opcode::Shuffle,
                        Type::number(A->Ty.Element, Lanes.size()), {A, B},
                        Lanes));
}

Instr *Builder::extract(Instr *A, Term Lane) {
  if (!A->Ty.isVector())
    return A;
  return reuse(
      describe(Opcode::Extract, Type::number(A->Ty.Element), {A, index(Lane)}));
}

Instr *Builder::anyLane(Instr *Mask) {
  if (!Mask->Ty.isVector())
    return Mask;
  if (Mask->Code == Opcode::Constant)
    return boolean(is_contained(Mask->Immediates, 1));
  return reuse(describe(Opcode::AnyLane, Type::number(Scalar::Bool), Mask));
}

Instr *Builder::firstLanes(Term Count, unsigned Lanes) {
  auto Bits = to_vector<16>(seq<int64_t>(Lanes));
  if (const std::optional<int64_t> N = asInt(index(Count))) {
    for (int64_t &Bit : Bits)
      Bit = Bit < *N;
    return constant(Type::number(Scalar::Bool, Lanes), Bits);
  }
  const Scalar Narrow = Lanes > 16 ? Scalar::I8 : Scalar::I32;
  return lt(constant(Type::number(Narrow, Lanes), Bits), cast(Narrow, Count.I));
}

Instr *Builder::variable(Type Ty) {
  return F.Locals.emplace_back(make(Opcode::Variable, Ty));
}

Instr *Builder::variable(Term Initial) {
  Instr *Variable = variable(index(Initial)->Ty);
  set(Variable, Initial);
  return Variable;
}

Instr *Builder::get(Instr *Variable) {
  return emit(Opcode::Get, Variable->Ty, Variable);
}

void Builder::set(Instr *Variable, Term Value) {
  emit(Opcode::Set, {}, {Variable, splat(index(Value), Variable->Ty.Lanes)});
}

Instr *Builder::stack(int64_t Bytes) {
  return F.Locals.emplace_back(
      make(Opcode::Stack, Type::pointer(), {}, std::max<int64_t>(Bytes, 1)));
}

Instr *Builder::offset(Instr *Pointer, Term Count, int64_t Bytes) {
  auto [Varying, Fixed] = splitConstant(index(Count));
  if (isPlainOffset(*Pointer, Bytes))
    if (const std::optional<int64_t> Before = asInt(Pointer->Operands[1])) {
      AddOverflow(Fixed, *Before, Fixed);
      Pointer = Pointer->Operands[0];
    }
  for (Instr *Step : {Varying, Fixed ? index(Fixed) : nullptr})
    if (Step)
      Pointer = reuse(
          describe(Opcode::Offset, Type::pointer(), {Pointer, Step}, Bytes));
  return Pointer;
}

Instr *Builder::bound(Instr *Pointer, Instr *Bytes, bool IsAccessed) {
  return reuse(describe(Opcode::Offset, Type::pointer(),
                        {Pointer, index(0), Bytes},
                        SmallVector<int64_t, 2>(1 + IsAccessed, 1)));
}

Instr *Builder::load(Type Ty, Instr *Pointer, Instr *Mask, unsigned Region) {
  Instr Wanted = describe(Opcode::Load, Ty, {Pointer, Mask});
  Wanted.Region = Region;
  return reuse(std::move(Wanted));
}

Instr *Builder::store(Instr *Pointer, Instr *Value, Instr *Mask,
                      unsigned Region) {
  Instr *Store = emit(Opcode::Store, {}, {Pointer, Value, Mask});
  Store->Region = Region;
  return Store;
}

Instr *Builder::gather(Scalar Element, Instr *Pointer, Instr *Indices,
                       Instr *Mask, unsigned Region) {
  Instr Wanted =
      describe(Opcode::Gather, Type::number(Element, Indices->Ty.Lanes),
               {Pointer, Indices, Mask});
  Wanted.Region = Region;
  return reuse(std::move(Wanted));
}

void Builder::extend(Block &Into, Action Body) {
  Block *Outer = std::exchange(Current, &Into);
  const Site *Place = Where;
  const size_t Visible = InScope.size();
  if (Body)
    Body();
  for (; InScope.size() > Visible; InScope.pop_back())
    Known.erase(InScope.back());
  Current = Outer;
  Where = Place;
}

void Builder::ifElse(Instr *Condition, Block Then, Block Else) {
  if (Then.empty() && Else.empty())
    return;
  Instr *If = emit(Opcode::If, {}, Condition);
  If->Blocks.push_back(std::move(Then));
  If->Blocks.push_back(std::move(Else));
}

void Builder::ifElse(Instr *Condition, Action Then, Action Else) {
  if (const std::optional<int64_t> Holds = asInt(Condition)) {
    if (const Action Taken = *Holds ? Then : Else)
      Taken();
    return;
  }
  Block Sides[2];
  extend(Sides[0], Then);
  extend(Sides[1], Else);
  ifElse(Condition, std::move(Sides[0]), std::move(Sides[1]));
}

void Builder::ifRarely(Instr *Condition, Action Then, Action Else) {
  const size_t Before = Current->size();
  ifElse(Condition, Then, Else);
  if (!asInt(Condition) && Current->size() > Before)
    Current->back()->Immediates = {1};
}

Block Builder::loopBody(Action Body) {
  // A store late in the body comes before the loads of the next round.
  ++Epoch;
  ++LoopDepth;
  Block Made;
  extend(Made, Body);
  --LoopDepth;
  return Made;
}

void Builder::forLoop(Term Low, Term High, int64_t Step,
                      function_ref<void(Instr *)> Body) {
  countedLoop(Low, High, Step, Body);
}

void Builder::unscheduledLoop(Term Low, Term High,
                              function_ref<void(Instr *)> Body) {
  countedLoop(Low, High, {1, 1}, Body);
}

void Builder::countedLoop(Term Low, Term High, ArrayRef<int64_t> Immediates,
                          function_ref<void(Instr *)> Body) {
  const int64_t Step = Immediates[0];

  const std::optional<int64_t> From = asInt(index(Low));
  const std::optional<int64_t> To = asInt(index(High));
  if (index(Low) == index(High) || (From && To && *To < *From))
    return;
  if (From && To &&
      static_cast<uint64_t>(*To) - *From <= static_cast<uint64_t>(Step))
    return Body(index(Low));
  Instr *Counter = make(Opcode::Parameter, Type::index());
  Block Made = loopBody([&] { Body(Counter); });
  Instr *For = emit(Opcode::For, {}, {index(Low), index(High)}, Immediates);
  For->Counter = Counter;
  For->Blocks.push_back(std::move(Made));
}

void Builder::repeat(function_ref<Instr *()> Body) {
  Instr *Again = variable(Type::number(Scalar::Bool));
  Block Made = loopBody([&] { set(Again, Body()); });
  emit(Opcode::Repeat, {}, Again)->Blocks.push_back(std::move(Made));
}

} // namespace arx::loops
