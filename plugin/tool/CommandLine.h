// The tool's command line. LLVM's parser is not used, because libLLVM has
// already given some of our options' names to its own.

#ifndef ARX_PLUGIN_TOOL_COMMANDLINE_H
#define ARX_PLUGIN_TOOL_COMMANDLINE_H

#include "Options.h"
#include <vector>

namespace arx {

struct CommandLine {
  bool Help = false;
  bool Version = false;
  /// From `-p`.
  std::optional<std::string> Build;
  /// What follows `--`.
  std::optional<std::vector<std::string>> CompilerFlags;
  std::vector<std::string> Files;
  /// Valid arguments for `parseOptions`.
  std::vector<std::string> Arguments;
  /// From `--out`.
  std::string Directory;
};

llvm::Expected<CommandLine> parseCommandLine(llvm::ArrayRef<char *> Words);

void printHelp(llvm::raw_ostream &OS);

} // namespace arx

#endif
