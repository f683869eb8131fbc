// Parses the tool's arguments, and describes them.

#include "CommandLine.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/Format.h"

using namespace llvm;

namespace arx {

static bool takesValue(StringRef Name) {
  return Name == "p" || any_of(allOptions(), [&](const OptionInfo &Option) {
           return Option.Name == Name && !Option.Value.empty();
         });
}

Expected<CommandLine> parseCommandLine(ArrayRef<char *> Words) {
  CommandLine Line;
  while (!Words.empty()) {
    StringRef Word = Words.consume_front();
    if (Word == "--") {
      Line.CompilerFlags.emplace(Words.begin(), Words.end());
      break;
    }
    if (!Word.consume_front("--") && !Word.consume_front("-")) {
      Line.Files.push_back(Word.str());
      continue;
    }
    std::string Option = Word.str();
    if (takesValue(Word) && !Words.empty() && StringRef(Words.front()) != "--")
      Option += std::string("=") + Words.consume_front();

    if (Option == "help" || Option == "h")
      Line.Help = true;
    else if (Option == "version")
      Line.Version = true;
    else if (Option == "p")
      return createStringError("option 'p' needs a value: -p BUILD");
    else if (Option.starts_with("p="))
      Line.Build = Option.substr(2);
    else
      Line.Arguments.push_back(Option);
  }

  Options Opts;
  if (Error E = parseOptions(Line.Arguments, Opts))
    return E;
  Line.Directory = Opts.Directory.value_or(".");
  if (Line.Build && Line.CompilerFlags)
    return createStringError("give -p BUILD or flags after --, but not both");
  if (!Line.Help && !Line.Version && !Line.Build && Line.Files.empty())
    return createStringError("no input files; see 'arrextract --help'");
  return Line;
}

void printHelp(raw_ostream &OS) {
  OS << R"(usage: arrextract [OPTION...] -p BUILD [FILE...]
       arrextract [OPTION...] FILE... [-- COMPILER-FLAG...]

Proves the [[arx::extract]] functions of C++ files, and with --emit writes them
as STEM.ll, STEM.sac, STEM.kal or STEM.core. Given no files, it takes all those
in BUILD/compile_commands.json. The status is 0 if all is proved, 1 if a file
has an error, and 2 if the command is wrong.

options:
)";
  auto Row = [&](const Twine &Usage, StringRef Help) {
    OS << "  " << left_justify(Usage.str(), 25) << Help << "\n";
  };
  Row("-p BUILD", "the folder that holds compile_commands.json");
  for (const OptionInfo &Option : allOptions())
    Row("--" + Option.Name + (Option.Value.empty() ? "" : "=") + Option.Value,
        Option.Help);
  Row("--help", "print this text");
  Row("--version", "print the version");
}

} // namespace arx
