// Refuses what Kaleidoscope has no type for, and writes the other functions.

#include "Target/Kaleidoscope/KaleidoscopeTarget.h"
#include "Target/Kaleidoscope/Context.h"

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

static bool isKeyword(StringRef Name) {
  return is_contained({"def", "extern", "let", "if", "else", "assert"}, Name);
}

/// The definition, and one more for each loop.
static std::string writeFunction(Context &C) {
  const Function &F = C.F;
  Numbers Params;
  for (const Value *V : F.Body->Params)
    Params.push_back(C.Bound[V] = {declare(C, V, "x")});
  std::string Head = call(C, C.Functions.lookup(&F), Params);
  if (F.Kind == Function::Role::External)
    return "extern " + Head + "\n";

  for (auto [V, Param] : zip_equal(F.Body->Params, Params)) {
    if (V->Ty == Type::index() || F.Kind != Function::Role::Entry)
      continue;
    Polynomial Limit = limitOf(V->Ty.Element);
    Polynomial Fits = compare(C, OpKind::Lt, Param.Sum, Limit);
    line(C, "let _ = assert (" + text(Fits).Text + ")");
    C.Known.assumeNatural(Limit - 1 - Param.Sum);
  }
  // The values that an Assert shows are not written.
  walk(*F.Body, [&](const Op &O) {
    if (O.Kind == OpKind::Assert)
      for (const Value *V : O.shown())
        --C.Uses[V];
  });
  C.Definitions.push_back({C.Functions.lookup(&F), {}});
  writeBlock(C, *F.Body, [&](Numbers Results) { finish(C, Results); });
  C.Definitions.front().Text = "def " + Head + ":\n" + source::indent(C.Out);
  return liftVariables(std::move(C.Definitions));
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
    for (const auto &Named : Functions) {
      Context C{*Named.first, Functions, Diags, {Functions, isKeyword}};
      Text += "\n" + writeFunction(C);
    }
    return Text;
  }
};

} // namespace
} // namespace arx::kaleidoscope

std::unique_ptr<arx::Target> arx::makeKaleidoscopeTarget() {
  return std::make_unique<kaleidoscope::KaleidoscopeTarget>();
}
