// The remarks that say which arrays were fused, and which are stored and why.

#include "Core/Query.h"
#include "Optimize/Fusion/FusionPlan.h"
#include "Optimize/Passes.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace arx::opt {

/// Empty for an array that is the result, and no temporary.
static StringRef reasonFor(Verdict V) {
  switch (V) {
  case Verdict::Returned:
  case Verdict::Assigned:
    return "";
  case Verdict::Written:
    return "its elements are written";
  case Verdict::PassedWhole:
    return "it is passed on whole, to a call or by a loop or branch";
  case Verdict::MadeByRows:
    return "it is made a sub-array at a time";
  case Verdict::InputChanges:
    return "what it is made from is written before it is read";
  case Verdict::MayFail:
    return "each of its elements must pass a check";
  case Verdict::ReliedOn:
    return "later code is safe only once all its checks have passed";
  case Verdict::Decides:
    return "a decision depends on how its elements round";
  case Verdict::ReadRepeatedly:
    return "its elements are read repeatedly, and cost more to compute again";
  case Verdict::NeedsOwnLoops:
    return "it runs faster in loops of its own than in its reader's";
  case Verdict::Fuse:
  case Verdict::Later:
  case Verdict::TooLarge:
    break;
  }
  return "fusing it would make too much code";
}

static bool isInsideImap(const Op &O) {
  for (const Op *Outer = O.Parent->Parent; Outer; Outer = Outer->Parent->Parent)
    if (Outer->is(Trait::Spans))
      return true;
  return false;
}

static std::string countOf(size_t N) {
  return utostr(N) + (N == 1 ? " temporary array" : " temporary arrays");
}

void reportStorage(const Function &F, ArrayRef<StringRef> Fused,
                   Diagnostics &Diags) {
  if (!Diags.wantsRemarks())
    return;
  const FusionPlan Plan = planFusion(F);
  SmallVector<std::pair<const Site *, std::string>> Stored;
  walk(*F.Body, [&](Op &O) {
    if (O.Kind != OpKind::Imap || reasonFor(Plan.at(&O)).empty() ||
        any_of(allAxes(O), [](const Value *V) { return V->asInt() == 0; }))
      return;
    const StringRef Name = O.result()->Name;
    Stored.emplace_back(
        O.Where ? O.Where : F.Where,
        "stored " + (Name.empty() ? "an array" : "'" + Name.str() + "'") +
            (isInsideImap(O) ? " one row at a time: " : ": ") +
            reasonFor(Plan.at(&O)).str());
  });
  if (Fused.empty() && Stored.empty())
    return;

  std::string Summary =
      "'" + F.Name.str() + "': fused " + countOf(Fused.size());
  SetVector<StringRef> Names(from_range, Fused);
  Names.remove("");
  if (!Names.empty())
    Summary += " (among them '" + join(Names, "', '") + "')";
  Diags.remark(F.Where, Summary + " and stored " + utostr(Stored.size()));
  for (auto &[Where, Message] : Stored)
    Diags.remark(Where, std::move(Message));
}

} // namespace arx::opt
