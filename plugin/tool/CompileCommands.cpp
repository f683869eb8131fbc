// Reads compilation databases, and rewrites their commands.

#include "CompileCommands.h"
#include "clang/Driver/Types.h"
#include "clang/Options/Options.h"
#include "llvm/ADT/SmallVectorExtras.h"
#include "llvm/Option/ArgList.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

using namespace llvm;
using namespace clang::tooling;
namespace options = clang::options;

namespace arx {

Expected<std::unique_ptr<CompilationDatabase>> loadDatabase(StringRef Path) {
  if (!sys::fs::exists(Path))
    return createStringError("'" + Path + "' does not exist");
  SmallString<128> Folder(Path);
  if (std::error_code Failure = sys::fs::make_absolute(Folder))
    return errorCodeToError(Failure);
  for (; !Folder.empty(); sys::path::remove_filename(Folder)) {
    if (sys::fs::exists(Folder + "/compile_commands.json")) {
      std::string Failure;
      if (auto Found = CompilationDatabase::loadFromDirectory(Folder, Failure))
        return Found;
      return createStringError("'" + Folder +
                               "/compile_commands.json' is not valid");
    }
  }
  return createStringError("no compile_commands.json for '" + Path +
                           "'; give -p BUILD, or compiler flags after --");
}

std::vector<std::string> sourcesIn(const CompilationDatabase &Database) {
  namespace types = clang::driver::types;
  std::vector<std::string> Files = Database.getAllFiles();
  erase_if(Files, [](StringRef File) {
    StringRef Extension = sys::path::extension(File).substr(1);
    return !types::isCXX(types::lookupTypeForExtension(Extension));
  });
  sort(Files);
  return Files;
}

static bool isUnknown(const opt::Arg &Argument) {
  const opt::Option &Kind = Argument.getOption();
  return Kind.matches(options::OPT_UNKNOWN) ||
         Kind.hasFlag(options::Unsupported);
}

static CommandLineArguments withoutUnknown(const CommandLineArguments &Command,
                                           StringRef) {
  auto Words = map_to_vector(drop_begin(Command),
                             [](const std::string &S) { return S.c_str(); });
  unsigned MissingIndex = 0, MissingCount = 0;
  opt::InputArgList Parsed = clang::getDriverOptTable().ParseArgs(
      Words, MissingIndex, MissingCount, opt::Visibility(options::ClangOption));
  CommandLineArguments Kept = Command;
  for (const opt::Arg *Argument : reverse(Parsed))
    if (isUnknown(*Argument))
      Kept.erase(Kept.begin() + 1 + Argument->getIndex());
  return Kept;
}

/// The headers that are installed with this program, or else its sources'.
static std::string headerDirectory() {
  SmallString<128> Path(sys::fs::getMainExecutable(nullptr, nullptr));
  sys::path::append(Path, "../../include");
  sys::path::remove_dots(Path, /*remove_dot_dot=*/true);
  return sys::fs::exists(Path + "/arx/arx.hpp") ? std::string(Path)
                                                : ARX_SOURCE_HEADERS;
}

ArgumentsAdjuster adaptCommand() {
  // The project's compiler has already given its warnings. Ours remain, and so
  // does the one for a misspelt mark.
  CommandLineArguments Last = {"-Wno-everything",      "-Wno-error",
                               "-Wunknown-attributes", "-Qunused-arguments",
                               "-resource-dir",        ARX_CLANG_RESOURCES,
                               "-idirafter",           headerDirectory()};
  return combineAdjusters(
      combineAdjusters(withoutUnknown,
                       getInsertArgumentAdjuster(
                           "-std=c++20", ArgumentInsertPosition::BEGIN)),
      getInsertArgumentAdjuster(Last, ArgumentInsertPosition::END));
}

} // namespace arx
