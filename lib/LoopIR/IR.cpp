// Spells out the table of instructions, and finds operands by their names.

#include "LoopIR/IR.h"

using namespace llvm;

namespace arx::loops {

static constexpr InstrTrait operator|(InstrTrait A, InstrTrait B) {
  return static_cast<InstrTrait>(to_underlying(A) | to_underlying(B));
}

const InstrInfo &infoOf(Opcode Code) {
  using enum InstrTrait;
  using enum OperandName;
  using enum AttributeName;
#define ARX_LIST(...)                                                          \
  {                                                                            \
    __VA_ARGS__                                                                \
  }
  static const InstrInfo Rows[] = {
#define ARX_INSTR(Name, Spelling, Traits, Operands, Attributes, Blocks)        \
  {Spelling, Traits, ARX_LIST Operands, ARX_LIST Attributes, Blocks},
#include "LoopIR/Instrs.def"
  };
#undef ARX_LIST
  return Rows[to_underlying(Code)];
}

InstrRange Instr::operandsAt(OperandName Name) const {
  const ArrayRef<OperandName> Names = infoOf(Code).Operands;
  const size_t Place = find(Names, Name) - Names.begin();
  if (Place == Names.size())
    reportFatalInternalError("arrextract asked '" + infoOf(Code).Spelling +
                             "' for an operand that it does not take");
  return InstrRange(Operands).drop_front(std::min(Place, Operands.size()));
}

void forEachInstr(const Block &B, function_ref<void(Instr &)> Visit) {
  for (Instr *I : B) {
    Visit(*I);
    for (const Block &Inner : I->Blocks)
      forEachInstr(Inner, Visit);
  }
}

} // namespace arx::loops
