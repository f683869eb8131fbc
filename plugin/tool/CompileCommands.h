// Finds how each file of a project is compiled, and adapts that to our Clang.

#ifndef ARX_PLUGIN_TOOL_COMPILECOMMANDS_H
#define ARX_PLUGIN_TOOL_COMPILECOMMANDS_H

#include "clang/Tooling/ArgumentsAdjusters.h"
#include "clang/Tooling/CompilationDatabase.h"
#include "llvm/Support/Error.h"

namespace arx {

/// Reads the compile_commands.json in or above `Path`, or at it.
llvm::Expected<std::unique_ptr<clang::tooling::CompilationDatabase>>
loadDatabase(llvm::StringRef Path);

/// The C++ files in it, sorted.
std::vector<std::string>
sourcesIn(const clang::tooling::CompilationDatabase &Database);

/// Drops what only GCC or the project's own build understands, and supplies
/// the standard and our headers where the command has neither.
clang::tooling::ArgumentsAdjuster adaptCommand();

} // namespace arx

#endif
