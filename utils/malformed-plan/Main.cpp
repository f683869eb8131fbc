// Plans the function on standard input, spoils that plan in one way at a time,
// and prints what the verifier says of each. The function must be one packed
// product.

#include "Core/Text/Parse.h"
#include "Schedule/Schedule.h"
#include "llvm/Support/MemoryBuffer.h"

using namespace llvm;
using namespace arx;
using namespace arx::schedule;

int main() {
  const ExitOnError OrExit;
  const auto Text = OrExit(errorOrToExpected(MemoryBuffer::getSTDIN()));
  Module M;
  OrExit(parse(*Text, M));
  std::unique_ptr<FunctionPlan> Plan;
  auto Show = [&](StringRef Name, function_ref<void(NestPlan &)> Spoil) {
    Plan = planFunction(M, *M.Functions.front(), Machine(), /*IsRare=*/false);
    Spoil(*Plan->Loops.Nests.begin()->second);
    Error Verdict = verify(*Plan);
    std::string Said = "valid";
    if (Verdict)
      Said = toString(std::move(Verdict));
    outs() << Name << ": " << Said << '\n';
  };
  Show("unspoilt", [](NestPlan &) {});
  Show("missing", [&](NestPlan &) { Plan->Loops.Nests.clear(); });
  Show("inner",
       [](NestPlan &P) { P.Alternatives.front().Inner.Nests.clear(); });
  Show("axes", [](NestPlan &P) { P.Row = P.Column; });
  Show("lanes", [](NestPlan &P) { --P.Lanes; });
  Show("merged", [](NestPlan &P) {
    P.Row.reset();
    P.Rows = P.Merged = 1;
  });
  Show("hoisted", [](NestPlan &P) { std::swap(P.Hoisted, P.Ops); });
  Show("aligned", [](NestPlan &P) { P.AlignsFrom = 1; });
  Show("panels", [](NestPlan &P) { P.Panels.reset(); });
  Show("packing", [](NestPlan &P) { P.Panels->Packing.reset(); });
  Show("condition", [](NestPlan &P) { P.Alternatives.front().Brief.reset(); });
  Show("exceptions", [&](NestPlan &) { Plan->Source.KeepsExceptions = true; });
  Show("target", [&](NestPlan &P) {
    Plan->Places.Arrays[P.root().result()].Kind = Storage::Home::Target;
  });
}
