// The whole of extraction: from marked functions to each target's output.

#ifndef ARX_PLUGIN_PIPELINE_H
#define ARX_PLUGIN_PIPELINE_H

#include "Marks.h"
#include "Options.h"
#include "OutputFiles.h"

namespace clang {
class ASTNameGenerator;
class CodeGenOptions;
} // namespace clang

namespace arx {

class Diagnostics;

struct Extraction {
  /// From the LLVM target, if it was asked for.
  std::optional<std::string> Bitcode;
  /// From the others.
  std::vector<OutputFile> Files;
  /// The external functions that the kernels call.
  std::vector<const clang::FunctionDecl *> Externals;
};

struct PipelineInput {
  clang::ASTContext &Context;
  const clang::CodeGenOptions &CodeGen;
  clang::ASTNameGenerator &Names;
  const MarkedFunctions &Marked;
  /// The name of the source file, without folder or extension.
  llvm::StringRef Stem;
};

/// After an error the result is incomplete, and must not be used.
Extraction runPipeline(const PipelineInput &In, const Options &Opts,
                       Diagnostics &Diags);

} // namespace arx

#endif
