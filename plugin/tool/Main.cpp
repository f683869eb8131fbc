// The arrextract tool: runs the plugin's consumer over a project's files.

#include "CommandLine.h"
#include "CompileCommands.h"
#include "Consumer.h"
#include "Marks.h"

#include "clang/AST/ASTConsumer.h"
#include "clang/Basic/Version.h"
#include "clang/Frontend/CompilerInstance.h"
#include "clang/Lex/PreprocessorOptions.h"
#include "clang/Serialization/ASTReader.h"
#include "clang/Tooling/Tooling.h"
#include "llvm/Support/InitLLVM.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/TargetSelect.h"
#include "llvm/Support/WithColor.h"

using namespace llvm;
using namespace clang::tooling;

namespace arx {
namespace {

enum Status : int { Proved, Failed, Misused };

class ExtractAction final : public clang::ASTFrontendAction {
public:
  ExtractAction(ArrayRef<std::string> Arguments, size_t &Functions)
      : Arguments(Arguments), Functions(Functions) {}

private:
  /// A precompiled header is the product of the project's compiler, which may
  /// not have had the plugin, so its source is included instead.
  bool BeginInvocation(clang::CompilerInstance &Compiler) override {
    clang::PreprocessorOptions &Opts = Compiler.getPreprocessorOpts();
    std::string Precompiled = std::exchange(Opts.ImplicitPCHInclude, {});
    if (!sys::fs::exists(Precompiled))
      return true;
    std::string Source = clang::ASTReader::getOriginalSourceFile(
        Precompiled, Compiler.getFileManager(),
        Compiler.getPCHContainerReader(), Compiler.getDiagnostics());
    if (!Source.empty() && !is_contained(Opts.Includes, Source))
      Opts.Includes.insert(Opts.Includes.begin(), Source);
    return true;
  }

  std::unique_ptr<clang::ASTConsumer>
  CreateASTConsumer(clang::CompilerInstance &Compiler, StringRef) override {
    // A project that uses the plugin has chosen its limits and `unproved`.
    std::vector<std::string> All =
        Compiler.getFrontendOpts().PluginArgs["arrextract"];
    erase_if(All, [](StringRef Argument) {
      return Argument.starts_with("emit=") || Argument.starts_with("out=");
    });
    append_range(All, Arguments);
    return makeConsumer(Compiler, All, Product::Files);
  }

  void EndSourceFileAction() override {
    clang::CompilerInstance &Compiler = getCompilerInstance();
    if (!Compiler.getDiagnostics().hasErrorOccurred())
      Functions += markedFunctions(Compiler.getASTContext()).Entries.size();
  }

  ArrayRef<std::string> Arguments;
  size_t &Functions;
};

struct ExtractFactory final : FrontendActionFactory {
  std::unique_ptr<clang::FrontendAction> create() override {
    return std::make_unique<ExtractAction>(Arguments, Functions);
  }

  std::vector<std::string> Arguments;
  size_t Functions = 0;
};

} // namespace

static Status fail(Status Result, const Twine &Message) {
  WithColor::error(errs(), "arrextract") << Message << "\n";
  return Result;
}

/// Files with one stem would overwrite each other's output, so each of those
/// gets a subfolder: its own, from the folder that they have in common.
static std::string outputFolder(StringRef Base, StringRef File,
                                ArrayRef<std::string> Files) {
  StringRef Own = sys::path::parent_path(File), Common = Own;
  for (StringRef Other : Files)
    if (sys::path::stem(Other) == sys::path::stem(File))
      while (Common.size() > 1 && !Other.starts_with((Common + "/").str()))
        Common = sys::path::parent_path(Common);
  SmallString<128> Folder(Base);
  sys::path::append(Folder, Own.drop_front(Common.size()));
  return std::string(Folder);
}

static std::string counted(size_t Count, StringRef Noun) {
  return (Twine(Count) + " " + Noun + (Count == 1 ? "" : "s")).str();
}

static Status extractAll(const CompilationDatabase &Database,
                         ArrayRef<std::string> Files, const CommandLine &Line) {
  std::string Base = getAbsolutePath(Line.Directory);
  ExtractFactory Factory;
  size_t Failures = 0;
  for (auto [Position, File] : enumerate(Files)) {
    if (Files.size() > 1)
      errs() << "[" << Position + 1 << "/" << Files.size() << "] " << File
             << "\n";
    Factory.Arguments = Line.Arguments;
    Factory.Arguments.push_back("out=" + outputFolder(Base, File, Files));
    ClangTool Tool(Database, File);
    Tool.appendArgumentsAdjuster(adaptCommand());
    Tool.setPrintErrorMessage(false);
    Failures += Tool.run(&Factory) != 0;
  }
  if (Failures)
    return fail(Failed, Twine(Failures) + " of " +
                            counted(Files.size(), "file") + " failed");
  errs() << "arrextract: " << counted(Factory.Functions, "function")
         << " accepted in " << counted(Files.size(), "file") << "\n";
  return Proved;
}

static Status run(const CommandLine &Line) {
  if (Line.Help) {
    printHelp(outs());
    return Proved;
  }
  if (Line.Version) {
    outs() << "arrextract " ARX_VERSION " (Clang " CLANG_VERSION_STRING ")\n";
    return Proved;
  }

  std::vector<std::string> Files;
  for (const std::string &File : Line.Files) {
    SmallString<128> Path(getAbsolutePath(File));
    sys::path::remove_dots(Path);
    if (!sys::fs::is_regular_file(Path))
      return fail(Misused, "'" + File + "' is not a file");
    Files.emplace_back(Path);
  }
  if (Line.CompilerFlags)
    return extractAll(FixedCompilationDatabase(".", *Line.CompilerFlags), Files,
                      Line);

  auto Database = loadDatabase(Line.Build ? *Line.Build : Line.Files.front());
  if (!Database)
    return fail(Misused, toString(Database.takeError()));
  if (Files.empty())
    Files = sourcesIn(**Database);
  return extractAll(**Database, Files, Line);
}

} // namespace arx

int main(int Count, char **Words) {
  InitLLVM Init(Count, Words);
  InitializeAllTargetInfos();
  InitializeAllTargets();
  InitializeAllTargetMCs();
  auto Line = arx::parseCommandLine({Words + 1, Words + Count});
  return Line ? arx::run(*Line)
              : arx::fail(arx::Misused, toString(Line.takeError()));
}
