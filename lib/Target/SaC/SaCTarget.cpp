// Assembles a SaC module from its functions and the prelude that they use.

#include "Target/SaC/SaCTarget.h"
#include "Optimize/Optimize.h"
#include "Target/SaC/Write/Context.h"

using namespace llvm;

namespace arx::sac {

/// The most characters of names on one line of the list of exports.
static constexpr size_t MaxExportWidth = 66;

static std::string moduleName(StringRef Stem) {
  // In a file's name a hyphen only separates words.
  std::string Text = Stem.str();
  replace(Text, '-', '_');
  return source::identifier(Text, isKeyword);
}

static std::string exportList(const Unit &U) {
  std::string List, Line;
  for (const auto &[F, Name] : U.Functions) {
    if (F->Kind != Function::Role::Entry)
      continue;
    if (!Line.empty())
      Line += ",";
    if (!Line.empty() && Line.size() + Name.size() > MaxExportWidth)
      List += std::exchange(Line, {}) + "\n        ";
    Line += " " + Name;
  }
  return Line.empty() ? "export all;\n" : "export {" + List + Line + " };\n";
}

namespace {

class SaCTarget final : public Target {
public:
  explicit SaCTarget(const Inspector &Inspect) : Inspect(Inspect) {}

  StringRef extension() const override { return "sac"; }

  std::string emit(ProvedModule M, StringRef Stem,
                   Diagnostics &Diags) override {
    source::FunctionNames Functions = source::nameFunctions(*M, isKeyword);
    Unit U{moduleName(Stem), M->MaxRank, Functions, {*M, Functions}, Diags};
    std::string Text =
        "/* Extracted by arrextract. Edit the C++ instead. */\n\n"
        "module " +
        U.Name + ";\n\n" + exportList(U);
    for (const auto &[F, Name] : U.Functions) {
      Context C{U, optimizeForSaC(*M, *F, Inspect), Name};
      std::string Code = writeFunction(C);
      Text += Code.empty() ? "" : "\n" + Code;
    }
    return Text + U.Lib.text();
  }

private:
  const Inspector &Inspect;
};

} // namespace
} // namespace arx::sac

std::unique_ptr<arx::Target> arx::makeSaCTarget(const Inspector &Inspect) {
  return std::make_unique<sac::SaCTarget>(Inspect);
}
