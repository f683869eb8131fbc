// Finds recursion, the depth of the stack, the users of buffers, and the
// buffers that escape, each by a search of a small graph.

#include "../runtime/lib/arxrt.hpp"
#include "Target/LLVM/Translate/Context.h"

using namespace llvm;

namespace arx::codegen {
namespace {

using loops::Instr;
using loops::Opcode;

template <typename T>
using Graph = DenseMap<const T *, SmallVector<const T *, 2>>;

/// `Pending`, and all that it leads to.
template <typename T>
DenseSet<const T *> reach(const Graph<T> &Edges,
                          SmallVector<const T *, 2> Pending) {
  DenseSet<const T *> Seen;
  while (!Pending.empty())
    if (const T *Node = Pending.pop_back_val(); Seen.insert(Node).second)
      append_range(Pending, Edges.lookup(Node));
  return Seen;
}

/// Follows pointers back from where they are released, or are written to
/// memory, which is not tracked.
DenseSet<const Instr *> findEscaping(const loops::Program &P) {
  Graph<Instr> Origins;
  SmallVector<const Instr *, 2> Sinks;
  auto Visit = [&](const Instr &I) {
    if (I.Code == Opcode::Release)
      Sinks.push_back(I.pointer());
    else if (I.Code == Opcode::Store && I.value()->Ty.isPointer())
      Sinks.push_back(I.value());
    else if (I.Code == Opcode::Set)
      Origins[I.variable()].push_back(I.value());
    else if (I.Callee)
      for (auto [Param, Argument] : zip(I.Callee->Params, I.Operands))
        Origins[Param].push_back(Argument);
    else if (I.Ty.isPointer() && I.Code != Opcode::Load)
      append_range(Origins[&I], I.Operands);
  };
  for (const loops::Function &F : P.Functions)
    forEachInstr(F.Body, Visit);
  return reach(Origins, Sinks);
}

uint64_t frameOf(const loops::Function &F) {
  uint64_t Bytes = arxrt::buffers_size;
  // Most variables stay in registers.
  for (const Instr *Local : F.Locals)
    if (Local->Code == Opcode::Stack)
      Bytes += alignTo(Local->Bytes, loops::BufferAlignment);
  return Bytes;
}

/// Fills `Calls` for `F` and the functions below it.
void measureCalls(const loops::Function &F, ProgramFacts &Facts) {
  if (Facts.Calls.contains(&F))
    return;
  uint64_t Most = 0;
  forEachInstr(F.Body, [&](const Instr &I) {
    if (!I.Callee)
      return;
    if (!Facts.Recursive.contains(I.Callee))
      measureCalls(*I.Callee, Facts);
    Most = std::max(Most, Facts.stackFor(*I.Callee));
  });
  Facts.Calls[&F] = Most;
}

} // namespace

ProgramFacts analyse(const loops::Program &P) {
  Graph<loops::Function> Callers;
  SmallVector<const loops::Function *, 2> Owners;
  for (const loops::Function &F : P.Functions)
    forEachInstr(F.Body, [&](const Instr &I) {
      if (I.Callee)
        Callers[I.Callee].push_back(&F);
      if (I.is(loops::InstrTrait::UsesBuffers))
        Owners.push_back(&F);
    });

  Graph<loops::Function> Lenders = Callers;
  for (const loops::Function &F : P.Functions)
    if (F.Kind == loops::Function::Role::Task)
      Lenders.erase(&F);
  ProgramFacts Facts;
  Facts.UseBuffers = reach(Lenders, Owners);
  Facts.Escaping = findEscaping(P);
  for (const loops::Function &F : P.Functions) {
    Facts.Frames[&F] = frameOf(F);
    const auto Above = reach(Callers, Callers.lookup(&F));
    if (Above.contains(&F)) {
      Facts.Recursive.insert(&F);
      Facts.Deep.insert_range(Above);
    }
  }
  for (const loops::Function &F : P.Functions)
    measureCalls(F, Facts);
  return Facts;
}

} // namespace arx::codegen
