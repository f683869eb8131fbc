// Tells the user what was proved and what is left to run time.

#include "Prove/Steps.h"
#include <map>

namespace arx::proof {

static std::string counted(unsigned Count, Tag Kind) {
  StringRef Topic = tagName(Kind);
  Topic.consume_front("arx-");
  return utostr(Count) + " " + Topic.str() +
         (Count == 1 ? " condition" : " conditions");
}

static bool isInRewrite(const Op &O) {
  const Op *Outer = O.Parent->Parent;
  return Outer && (Outer->Kind == OpKind::Rewrite || isInRewrite(*Outer));
}

void remarkOnProof(const Function &F, Diagnostics &Diags) {
  const std::string Name = "'" + F.Name.str() + "'";
  if (F.Kind == Function::Role::Rule)
    return Diags.remark(F.Where, "proved the rule " + Name);

  std::map<Tag, unsigned> Proved;
  std::vector<const Op *> Tested;
  walk(*F.Body, [&](Op &O) {
    if (O.Kind != OpKind::Assert || isInRewrite(O))
      return;
    if (O.How == Mode::Proved && O.What->Why != Purpose::Result)
      ++Proved[O.What->Kind];
    else if (O.How == Mode::Check ||
             (O.How == Mode::Require && F.Kind == Function::Role::Entry))
      Tested.push_back(&O);
  });
  SmallVector<std::string, 4> Counts;
  for (const auto &[Kind, Count] : Proved)
    Counts.push_back(counted(Count, Kind));
  Diags.remark(F.Where, "proved " + Name + ": " + join(Counts, ", ") +
                            (Counts.empty() ? "" : " and ") + "termination");
  for (const Op *O : Tested) {
    std::string When = "checked at run time";
    if (O->How == Mode::Require)
      When = "checked at entry";
    else if (isRepeated(*O))
      When += ", in a loop";
    Diags.remark(O->Where, When + ": " + O->What->Relation.str());
  }
}

} // namespace arx::proof
