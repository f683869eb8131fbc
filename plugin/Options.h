// The options that the plugin and the tool share. See docs/flags.md.

#ifndef ARX_PLUGIN_OPTIONS_H
#define ARX_PLUGIN_OPTIONS_H

#include "Core/Limits.h"
#include "Support/Inspector.h"
#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringRef.h"
#include "llvm/Support/Error.h"
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace arx {

enum class Output : uint8_t { LLVM, SaC, Kaleidoscope, Core };

/// The stages that leave Core behind them, in order.
enum class Stage : uint8_t { Reflect, Normalise, Prove, Optimize };

llvm::StringRef stageName(Stage S);

/// Those on Core, and then those on LoopIR.
std::vector<llvm::StringRef> passNames();

/// Whether a stage or pass runs only on the way to native code.
bool isNativeStep(llvm::StringRef Name);

struct Options {
  std::set<Output> Emit = {Output::LLVM};
  std::optional<std::string> Directory;
  bool CheckUnproved = false;
  bool Report = false;
  bool Audit = false;
  bool Reprove = false;
  bool Statistics = false;
  bool FullCore = false;
  uint32_t Shrink = 1;
  Inspector Inspect;
  std::optional<Stage> StopAfter;
  Limits Bounds;
};

struct OptionInfo {
  llvm::StringLiteral Name;
  /// What stands for the value in help; empty if the option takes none.
  llvm::StringLiteral Value;
  llvm::StringLiteral Help;
  llvm::Error (*Apply)(Options &, llvm::StringRef Value);
};

llvm::ArrayRef<OptionInfo> allOptions();

/// Each argument is `name` or `name=value`. A later one replaces an earlier.
llvm::Error parseOptions(llvm::ArrayRef<std::string> Arguments, Options &O);

/// Once `Emit` is final: stops after the proofs if nothing needs more, and
/// refuses a `stop-after` that would leave a target without its input.
llvm::Error settleLastStage(Options &O);

} // namespace arx

#endif
