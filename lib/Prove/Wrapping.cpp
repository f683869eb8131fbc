// An overflow check stops a program that means to wrap, but without one few
// indices could be proved. So the check goes wherever the proof can spare it.

#include "Prove/Steps.h"

namespace arx::proof {

using Ops = std::vector<Op *>;

/// What is checked, in order, if these wrap too. They go on wrapping if the
/// proof succeeds, and all else is put back as it was.
static std::optional<Ops>
tryWrapping(ArrayRef<Op *> More, ArrayRef<Function *> Functions, Trial Prove) {
  std::vector<std::pair<Op *, Op>> Operations;
  std::vector<std::pair<Block *, Block>> Blocks;
  for (Function *F : Functions) {
    Blocks.emplace_back(F->Body, *F->Body);
    walk(*F->Body, [&](Op &O) {
      Operations.emplace_back(&O, O);
      for (Block *Inner : O.Blocks)
        Blocks.emplace_back(Inner, *Inner);
    });
  }
  for (Op *O : More)
    O->Wraps = true;
  const std::optional<DenseSet<Op *>> Checked = Prove();
  Ops InOrder;
  for (auto &[O, Before] : Operations) {
    if (Checked) {
      Before.Wraps = O->Wraps;
      if (Checked->contains(O))
        InOrder.push_back(O);
    }
    *O = Before;
  }
  for (const auto &[B, Before] : Blocks)
    *B = Before;
  return Checked ? std::optional(InOrder) : std::nullopt;
}

void letWrap(ArrayRef<Function *> Functions, Trial Prove) {
  Ops Checked = tryWrapping({}, Functions, Prove).value_or(Ops());
  DenseSet<Op *> Settled;
  // A set that cannot wrap as a whole is halved. What wraps may bring checks to
  // the operations after it, which are tried in their turn.
  size_t Most = std::numeric_limits<size_t>::max();
  while (true) {
    erase_if(Checked, [&](Op *O) { return Settled.contains(O); });
    if (Checked.empty())
      return;
    const ArrayRef<Op *> Tried = ArrayRef(Checked).take_front(Most);
    std::optional<Ops> Left = tryWrapping(Tried, Functions, Prove);
    if (!Left && Tried.size() > 1) {
      Most = Tried.size() / 2;
      continue;
    }
    Settled.insert_range(Tried);
    if (Left) {
      Most = 2 * Tried.size();
      Checked = std::move(*Left);
    }
  }
}

} // namespace arx::proof
