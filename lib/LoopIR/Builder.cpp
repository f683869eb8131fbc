// Makes each instruction, and reuses those that are equal.

#include "LoopIR/Builder.h"

using namespace llvm;

namespace arx::loops {

std::optional<int64_t> asInt(const Instr *I) {
  if (!I->isConstant() || I->Ty.isVector() || I->Ty.isPointer() ||
      isFloat(I->Ty.Element))
    return std::nullopt;
  return I->bitsAt(0);
}

std::pair<Instr *, int64_t> splitConstant(Instr *I) {
  if (const std::optional<int64_t> N = asInt(I))
    return {nullptr, *N};
  if (I->computes(OpKind::Add))
    if (const std::optional<int64_t> N = asInt(I->rhs()))
      return {I->lhs(), *N};
  return {I, 0};
}

std::pair<Instr *, int64_t> splitOffset(Instr *Pointer, int64_t Bytes) {
  if (Pointer->Code == Opcode::Offset && Pointer->Bytes == Bytes)
    if (const std::optional<int64_t> Count = asInt(Pointer->count()))
      return {Pointer->pointer(), *Count};
  return {Pointer, 0};
}

/// The region is left out, since it does not change what a load gives.
static InstrTable::key_type keyOf(Opcode Code, Type Ty, InstrRange Operands,
                                  const InstrAttributes &A, int64_t Epoch) {
  int64_t Packed = 0;
  for (const uint8_t Byte :
       {to_underlying(Code), to_underlying(Ty.Kind), to_underlying(Ty.Element),
        to_underlying(A.Operation), to_underlying(A.Tested),
        to_underlying(A.Fn), static_cast<uint8_t>(A.IsFirm || A.IsAccessed)})
    Packed = (Packed << CHAR_BIT) | Byte;
  InstrTable::key_type Key = {Packed, Ty.Lanes, Epoch, A.Bytes};
  for (const Instr *Operand : Operands)
    Key.push_back(Operand ? Operand->Id : 0);
  append_range(Key, A.Bits);
  append_range(Key, A.Sources);
  return Key;
}

Instr *Builder::make(Opcode Code, Type Ty, InstrRange Operands,
                     const InstrAttributes &A) {
  Instr &I = P.Instrs.emplace_back();
  static_cast<InstrAttributes &>(I) = A;
  I.Code = Code;
  I.Ty = Ty;
  copy_if(Operands, std::back_inserter(I.Operands), identity());
  I.Id = P.Instrs.size();
  I.Where = Where;
  return &I;
}

Instr *Builder::emit(Opcode Code, Type Ty, InstrRange Operands,
                     const InstrAttributes &A) {
  Instr *I = Current->emplace_back(make(Code, Ty, Operands, A));
  Epoch += I->is(InstrTrait::Writes);
  return I;
}

Instr *Builder::reuse(Opcode Code, Type Ty, InstrRange Operands,
                      const InstrAttributes &A) {
  const bool Reads = hasTrait(Code, InstrTrait::Accesses);
  InstrTable::key_type Key = keyOf(Code, Ty, Operands, A, Reads ? Epoch : 0);
  Instr *&Found = Known[Key];
  if (!Found) {
    Found = emit(Code, Ty, Operands, A);
    InScope.push_back(std::move(Key));
  }
  return Found;
}

Instr *Builder::intern(Opcode Code, Type Ty, const InstrAttributes &A) {
  Instr *&Found = P.Constants[keyOf(Code, Ty, {}, A, 0)];
  if (!Found)
    Found = make(Code, Ty, {}, A);
  return Found;
}

Instr *Builder::constant(Type Ty, ArrayRef<int64_t> Bits) {
  Numbers Lanes(Bits);
  const unsigned Width = bitWidth(Ty.Element);
  for (int64_t &Lane : Lanes)
    Lane = isSigned(Ty.Element)
               ? SignExtend64(Lane, Width)
               : static_cast<int64_t>(Lane & maskTrailingOnes<uint64_t>(Width));
  if (all_equal(Lanes))
    Lanes.truncate(1);
  return intern(Opcode::Constant, Ty, {.Bits = std::move(Lanes)});
}

Instr *Builder::real(Type Ty, double V) {
  return constant(Ty, floatBits(Ty.Element, V));
}

Instr *Builder::table(Scalar Element, ArrayRef<int64_t> Bits) {
  return intern(Opcode::Table, Type::pointer(),
                {.Bytes = byteWidth(Element), .Bits = Numbers(Bits)});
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
  if (IsPick) {
    const PartsOf<Instr *> Pick(A.Kind, X);
    if (const auto Holds = asInt(Pick.condition()); Holds && Folds)
      return *Holds ? Pick.ifTrue() : Pick.ifFalse();
    return Pick.ifTrue() == Pick.ifFalse()
               ? Pick.ifTrue()
               : reuse(Opcode::Pick, Pick.ifTrue()->Ty, X);
  }
  const Type Ty = Type::number(Result, Lanes);
  if (Instr *Folded = Folds ? foldCompute(*this, A.Kind, Ty, X) : nullptr)
    return Folded;
  return reuse(Opcode::Compute, Ty, X,
               {.Operation = A.Kind, .Tested = A.Tested, .Fn = A.Fn});
}

Instr *Builder::binary(OpKind Kind, InstrOrInt A, InstrOrInt B) {
  Instr *Operands[] = {index(A), index(B)};
  return compute({.Kind = Kind},
                 compares(Kind) ? Scalar::Bool : Operands[0]->Ty.Element,
                 Operands);
}

Instr *Builder::both(Instr *A, Instr *B) {
  if (!A || !B)
    return A ? A : B;
  return binary(OpKind::And, A, B);
}

Instr *Builder::product(InstrRange Factors) {
  Instr *Product = index(1);
  for (Instr *Factor : Factors)
    Product = mul(Product, Factor);
  return Product;
}

Instr *Builder::splat(Instr *A, unsigned Lanes) {
  if (Lanes == 1 || A->Ty.isVector())
    return A;
  const Type Ty = Type::number(A->Ty.Element, Lanes);
  if (A->isConstant())
    return constant(Ty, A->Bits);
  return reuse(Opcode::Splat, Ty, A);
}

Instr *Builder::shuffle(Instr *A, Instr *B, ArrayRef<int64_t> Lanes) {
  if (equal(Lanes, seq<int64_t>(A->Ty.Lanes)))
    return A;
  if (Lanes.size() == 1)
    return extract(A, Lanes[0]);
  return reuse(Opcode::Shuffle, Type::number(A->Ty.Element, Lanes.size()),
               {A, B}, {.Sources = Numbers(Lanes)});
}

Instr *Builder::extract(Instr *A, InstrOrInt Lane) {
  if (!A->Ty.isVector())
    return A;
  return reuse(Opcode::Extract, Type::number(A->Ty.Element), {A, index(Lane)});
}

Instr *Builder::anyLane(Instr *Mask) {
  if (!Mask->Ty.isVector())
    return Mask;
  if (Mask->isConstant())
    return boolean(is_contained(Mask->Bits, 1));
  return reuse(Opcode::AnyLane, Type::number(Scalar::Bool), Mask);
}

Instr *Builder::firstLanes(InstrOrInt Count, unsigned Lanes) {
  auto Bits = to_vector<16>(seq<int64_t>(Lanes));
  if (const std::optional<int64_t> N = asInt(index(Count))) {
    for (int64_t &Bit : Bits)
      Bit = Bit < *N;
    return constant(Type::number(Scalar::Bool, Lanes), Bits);
  }
  // So many lanes of I32 would take several of even the widest registers.
  constexpr unsigned MostWordLanes = 16;
  const Scalar Narrow = Lanes > MostWordLanes ? Scalar::I8 : Scalar::I32;
  return lt(constant(Type::number(Narrow, Lanes), Bits), cast(Narrow, Count.I));
}

Instr *Builder::variable(InstrOrInt Initial) {
  Instr *Variable = variable(index(Initial)->Ty);
  set(Variable, Initial);
  return Variable;
}

Instr *Builder::offset(Instr *Pointer, InstrOrInt Count, int64_t Bytes) {
  auto [Varying, Fixed] = splitConstant(index(Count));
  auto [Base, Before] = splitOffset(Pointer, Bytes);
  AddOverflow(Fixed, Before, Fixed);
  for (Instr *Step : {Varying, Fixed ? index(Fixed) : nullptr})
    if (Step)
      Base = reuse(Opcode::Offset, Type::pointer(), {Base, Step},
                   {.Bytes = Bytes});
  return Base;
}

void Builder::parallel(Function &Task, Instr *Count, Instr *Grain,
                       InstrRange Captured) {
  append_range(
      emit(Opcode::Parallel, {}, {Count, Grain}, {.Callee = &Task})->Operands,
      Captured);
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
    Current->back()->IsRare = true;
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

void Builder::forLoop(InstrOrInt Low, InstrOrInt High, int64_t Step,
                      function_ref<void(Instr *)> Body, bool IsUnscheduled) {
  const std::optional<int64_t> From = asInt(index(Low));
  const std::optional<int64_t> To = asInt(index(High));
  if (index(Low) == index(High) || (From && To && *To < *From))
    return;
  if (From && To &&
      static_cast<uint64_t>(*To) - *From <= static_cast<uint64_t>(Step))
    return Body(index(Low));
  Instr *Counter = make(Opcode::Parameter, Type::index());
  Block Made = loopBody([&] { Body(Counter); });
  Instr *For = emit(Opcode::For, {}, {index(Low), index(High)},
                    {.IsUnscheduled = IsUnscheduled, .Step = Step});
  For->Counter = Counter;
  For->Blocks.push_back(std::move(Made));
}

void Builder::repeat(function_ref<Instr *()> Body) {
  Instr *Again = variable(Type::number(Scalar::Bool));
  Block Made = loopBody([&] { set(Again, Body()); });
  emit(Opcode::Repeat, {}, Again)->Blocks.push_back(std::move(Made));
}

void Builder::onFailure(Action Handler) {
  // It sees the stores that come after it.
  ++Epoch;
  Block Made;
  extend(Made, Handler);
  emit(Opcode::OnFailure)->Blocks.push_back(std::move(Made));
}

} // namespace arx::loops
