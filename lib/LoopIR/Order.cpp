// Orders each block so that few vectors are live at once.
//
// A tile comes one operation at a time: all of its differences, say, and then
// all of their squares. With the sums already filling the registers, those
// differences would be spilled, and LLVM's scheduler does not see it. So a
// vector made from a few shared values is computed where it is needed.

#include "LoopIR/Passes.h"

namespace arx::loops {
namespace {

/// The shared vectors that one delayed instruction may keep alive.
constexpr size_t MaxSources = 3;
/// The delayed instructions that it may wait for in turn.
constexpr unsigned MaxChain = 8;

class Reordering {
public:
  Block run(const Block &Body) {
    for (const Instr *I : Body) {
      Users[I] = 0;
      for (const Instr *Operand : SmallPtrSet<const Instr *, 4>(
               I->Operands.begin(), I->Operands.end()))
        if (auto Found = Users.find(Operand); Found != Users.end())
          ++Found->second;
    }
    for (Instr *I : Body) {
      // What an inner block uses is not tracked, and must not sink into it.
      if (!I->Blocks.empty() || I->Code == Opcode::Fail)
        placeAll();
      if (!delay(I))
        place(I);
    }
    placeAll();
    return std::move(Ordered);
  }

private:
  struct Waiting {
    SmallSetVector<const Instr *, 4> Sources;
    unsigned Chain = 1;
  };

  bool delay(Instr *I) {
    if (!I->Ty.isVector() || !I->is(InstrTrait::Lanewise))
      return false;
    Waiting Own;
    for (const Instr *Operand : I->Operands) {
      auto Count = Users.find(Operand);
      if (!Operand->Ty.isVector() || Count == Users.end())
        continue;
      auto Earlier = Delayed.find(Operand);
      if (Count->second > 1)
        Own.Sources.insert(Operand);
      else if (Earlier != Delayed.end())
        Own.Sources.insert_range(Earlier->second.Sources);
      else
        return false;
      if (Earlier != Delayed.end())
        Own.Chain = std::max(Own.Chain, Earlier->second.Chain + 1);
    }
    if (Own.Sources.size() > MaxSources || Own.Chain > MaxChain)
      return false;
    Delayed[I] = std::move(Own);
    Oldest.push_back(I);
    return true;
  }

  void place(Instr *I) {
    for (Instr *Operand : I->Operands)
      if (Delayed.erase(Operand))
        place(Operand);
    Ordered.push_back(I);
  }

  void placeAll() {
    for (Instr *I : std::exchange(Oldest, {}))
      if (Delayed.erase(I))
        place(I);
  }

  /// For each instruction of the block, how many of the others use it.
  DenseMap<const Instr *, unsigned> Users;
  DenseMap<const Instr *, Waiting> Delayed;
  /// Those that were delayed, in their first order.
  Block Oldest;
  Block Ordered;
};

} // namespace

static void reorder(Block &Body) {
  for (Instr *I : Body)
    for_each(I->Blocks, reorder);
  Body = Reordering().run(Body);
}

void orderForRegisters(Program &P, const Machine &) {
  for (Function &F : P.Functions)
    reorder(F.Body);
}

} // namespace arx::loops
