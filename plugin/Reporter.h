// Shows our diagnostics through Clang's engine.

#ifndef ARX_PLUGIN_REPORTER_H
#define ARX_PLUGIN_REPORTER_H

#include "Core/Diagnostics.h"
#include "clang/Basic/Diagnostic.h"
#include "llvm/ADT/Twine.h"
#include <set>
#include <tuple>
#include <vector>

namespace arx {

/// Reports an error that has no `Site`. The location may be invalid.
void reportError(clang::DiagnosticsEngine &Engine, clang::SourceLocation Where,
                 Tag Kind, const llvm::Twine &Message);

/// A site that only a `Reporter` can use.
inline Site siteAt(clang::SourceLocation Where) {
  Site S;
  S.Handle = Where.getRawEncoding();
  return S;
}

class Reporter final : public Diagnostics {
public:
  Reporter(clang::DiagnosticsEngine &Engine, bool Remarks)
      : Engine(Engine), Remarks(Remarks) {}

  void report(const Diagnostic &D) override;
  /// Counts repeats too, so that a stage can tell that its own work failed.
  unsigned errorCount() const override { return Errors; }
  bool wantsRemarks() const override { return Remarks; }

private:
  bool isRepeat(const Diagnostic &D);

  clang::DiagnosticsEngine &Engine;
  bool Remarks;
  unsigned Errors = 0;
  /// Each message shown, with its place and the calls that led there.
  std::set<std::tuple<Severity, std::string, std::vector<uint64_t>>> Shown;
};

} // namespace arx

#endif
