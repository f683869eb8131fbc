// Refuses what Kaleidoscope has no type for, and writes the other functions.

#include "Target/Kaleidoscope/KaleidoscopeTarget.h"
#include "Target/Kaleidoscope/Writer.h"

using namespace llvm;

namespace arx::kaleidoscope {

static bool hasOnlyNaturals(const Function &F, Diagnostics &Diags) {
  bool Suits = true;
  auto Refuse = [&](const Site *Where, const std::string &What, StringRef Has) {
    if (std::exchange(Suits, false))
      Diags.error(Tag::Unsupported, Where ? Where : F.Where,
                  What + ", and Kaleidoscope has only " + Has.str());
  };
  auto Inspect = [&](Type Ty, const Site *Where, const std::string &What) {
    if (!Ty.isScalar() || isFloat(Ty.Element))
      Refuse(Where,
             What + (Ty.isScalar() ? " is a floating-point number"
                                   : " is an array"),
             "natural numbers");
  };
  auto InspectValues = [&](ValueRange Vs, const Site *Where) {
    for (const Value *V : Vs)
      Inspect(V->Ty, Where,
              source::hasUserName(V) ? "'" + V->Name.str() + "'"
                                     : "this value");
  };

  std::string Name = "'" + source::qualifiedName(F) + "'";
  InspectValues(F.Body->Params, F.Where);
  for (Type Ty : F.ResultTypes)
    Inspect(Ty, F.Where, "the result of " + Name);
  if (F.ResultTypes.size() > 1)
    Refuse(F.Where, Name + " returns several values", "single results");
  walk(*F.Body, [&](Op &O) { InspectValues(O.Results, O.Where); });
  return Suits;
}

namespace {

class KaleidoscopeTarget final : public Target {
public:
  StringRef extension() const override { return "kal"; }

  std::string emit(ProvedModule M, StringRef, Diagnostics &Diags) override {
    source::FunctionNames Functions = source::nameFunctions(*M, isKeyword);
    bool Suits = true;
    for (const auto &Named : Functions)
      Suits &= hasOnlyNaturals(*Named.first, Diags);
    if (!Suits)
      return {};

    std::string Text = "# Extracted by arrextract. Edit the C++ instead.\n";
    for (const auto &Named : Functions)
      Text += "\n" + Writer(*Named.first, Functions, Diags).write();
    return Text;
  }
};

} // namespace
} // namespace arx::kaleidoscope

std::unique_ptr<arx::Target> arx::makeKaleidoscopeTarget() {
  return std::make_unique<kaleidoscope::KaleidoscopeTarget>();
}
