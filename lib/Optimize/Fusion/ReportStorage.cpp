// The remarks that say which arrays were fused, and which are stored and why.

#include "Optimize/Fusion/FusionPlan.h"
#include "Optimize/Naming.h"
#include "Optimize/Passes.h"

namespace arx::opt {

static bool isInsideImap(const Op &O) {
  for (const Op *Outer = O.Parent->Parent; Outer; Outer = Outer->Parent->Parent)
    if (Outer->is(Trait::Spans))
      return true;
  return false;
}

void reportStorage(const Function &F, ArrayRef<StringRef> Fused,
                   Diagnostics &Diags) {
  if (!Diags.wantsRemarks())
    return;
  const FusionPlan Plan = planFusion(F);
  SmallVector<std::pair<const Site *, std::string>> Stored;
  walk(*F.Body, [&](Op &O) {
    if (O.Kind != OpKind::Imap || Plan.at(&O) == "" ||
        any_of(allAxes(O), [](const Value *V) { return isInt(V, 0); }))
      return;
    const StringRef Name = O.result()->Name;
    Stored.emplace_back(
        siteOf(O, F), "stored " +
                          (Name.empty() ? "an array" : "'" + Name.str() + "'") +
                          (isInsideImap(O) ? " one row at a time: " : ": ") +
                          Plan.at(&O).value_or(TooLarge).str());
  });
  if (Fused.empty() && Stored.empty())
    return;

  std::string Summary =
      "'" + F.Name.str() + "': fused " + utostr(Fused.size()) +
      (Fused.size() == 1 ? " temporary array" : " temporary arrays");
  SetVector<StringRef> Names(from_range, Fused);
  Names.remove("");
  if (!Names.empty())
    Summary += " (among them '" + join(Names, "', '") + "')";
  Diags.remark(F.Where, Summary + " and stored " + utostr(Stored.size()));
  for (auto &[Where, Message] : Stored)
    Diags.remark(Where, std::move(Message));
}

} // namespace arx::opt
