// Parses options from one table, which also gives the tool its help.

#include "Options.h"
#include "LoopIR/Passes.h"
#include "Optimize/Passes.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace arx {

// In the order of the enumerators.
static constexpr StringLiteral OutputNames[] = {"llvm", "sac", "kaleidoscope",
                                                "core"};
static constexpr StringLiteral StageNames[] = {"reflect", "normalise", "prove",
                                               "optimize"};
static constexpr StringLiteral UnprovedNames[] = {"error", "check"};

/// The stages after Core, which can be printed but cannot be the last.
static constexpr StringLiteral NativeStageNames[] = {"schedule", "lower"};

StringRef stageName(Stage S) { return StageNames[static_cast<unsigned>(S)]; }

std::vector<StringRef> passNames() {
  std::vector<StringRef> Names;
  for (const opt::Pass &P : opt::passes())
    Names.push_back(P.Name);
  for (const loops::ProgramPass &P : loops::programPasses())
    Names.push_back(P.Name);
  return Names;
}

bool isNativeStep(StringRef Name) {
  return is_contained(NativeStageNames, Name) ||
         any_of(loops::programPasses(),
                [&](const loops::ProgramPass &P) { return P.Name == Name; }) ||
         any_of(opt::passes(), [&](const opt::Pass &P) {
           return P.IsNative && P.Name == Name;
         });
}

static Error parseSteps(StringRef Text, StringSet<> &Result) {
  std::vector<StringRef> Stages(std::begin(StageNames), std::end(StageNames));
  append_range(Stages, NativeStageNames);
  const std::vector<StringRef> Passes = passNames();
  Result.clear();
  for (StringRef Name : split(Text, ','))
    if (Name == "all")
      Result.insert_range(Stages);
    else if (is_contained(Stages, Name) || is_contained(Passes, Name))
      Result.insert(Name);
    else
      return createStringError("unknown value '" + Name +
                               "'; the values are: " + join(Stages, ", ") +
                               ", all, and the passes " + join(Passes, ", "));
  return Error::success();
}

template <class T>
static Error parseChoice(StringRef Text, ArrayRef<StringLiteral> Names,
                         T &Result) {
  const auto *Found = find(Names, Text);
  if (Found == Names.end())
    return createStringError("unknown value '" + Text +
                             "'; the values are: " + join(Names, ", "));
  Result = static_cast<T>(Found - Names.begin());
  return Error::success();
}

template <class T>
static Error parseChoices(StringRef Text, ArrayRef<StringLiteral> Names,
                          std::set<T> &Result) {
  Result.clear();
  for (StringRef Item : split(Text, ',')) {
    T Choice;
    if (Error E = parseChoice(Item, Names, Choice))
      return E;
    Result.insert(Choice);
  }
  return Error::success();
}

template <bool Options::*Flag> static Error setFlag(Options &O, StringRef) {
  O.*Flag = true;
  return Error::success();
}

template <class T> static Error parseNumber(StringRef Text, T &Result) {
  uint32_t Number = 0;
  if (Text.getAsInteger(10, Number) || Number == 0)
    return createStringError("'" + Text + "' is not a number from 1 to " +
                             Twine(UINT32_MAX));
  Result = Number;
  return Error::success();
}

template <uint64_t Limits::*Limit>
static Error parseLimit(Options &O, StringRef Text) {
  return parseNumber(Text, O.Bounds.*Limit);
}

static constexpr OptionInfo Table[] = {
    {"emit", "TARGET,...", "what to make: llvm, sac, kaleidoscope, core",
     [](Options &O, StringRef Text) {
       return parseChoices(Text, OutputNames, O.Emit);
     }},
    {"out", "DIR", "the folder for the files that are made",
     [](Options &O, StringRef Text) -> Error {
       if (Text.empty())
         return createStringError("the folder's name is empty");
       O.Directory = Text.str();
       return Error::success();
     }},
    {"unproved", "error|check",
     "refuse an unproved condition, or warn and test it at run time",
     [](Options &O, StringRef Text) {
       return parseChoice(Text, UnprovedNames, O.CheckUnproved);
     }},
    {"report", "", "say what was proved, fused, vectorised and made parallel",
     setFlag<&Options::Report>},
    {"audit", "", "test each proved condition and each access at run time too",
     setFlag<&Options::Audit>},
    {"max-depth", "N", "calls and blocks nested during evaluation",
     parseLimit<&Limits::Depth>},
    {"max-terms", "N", "values and calls evaluated for one function",
     parseLimit<&Limits::Terms>},
    {"max-solver-work", "N", "Z3 resource units for one condition",
     parseLimit<&Limits::SolverWork>},
    {"max-rewrites", "N", "rules applied in a row to one expression",
     parseLimit<&Limits::Rewrites>},
    {"print-after", "NAME,...",
     "print the code after these stages and passes; 'all' is every stage",
     [](Options &O, StringRef Text) {
       return parseSteps(Text, O.Inspect.PrintAfter);
     }},
    {"stop-after", "STAGE", "run no later stage",
     [](Options &O, StringRef Text) {
       return parseChoice(Text, StageNames, O.StopAfter.emplace());
     }},
    {"full-core", "", "have emit=core write places, wordings and slots too",
     setFlag<&Options::FullCore>},
    {"reprove", "", "prove the optimised code again",
     setFlag<&Options::Reprove>},
    {"statistics", "", "print how often each transformation was applied",
     setFlag<&Options::Statistics>},
    {"shrink", "N", "plan for caches and size thresholds N times as small",
     [](Options &O, StringRef Text) { return parseNumber(Text, O.Shrink); }},
};

ArrayRef<OptionInfo> allOptions() { return Table; }

static Error parseOption(StringRef Argument, Options &O) {
  auto [Name, Value] = Argument.split('=');
  const auto *Info = find_if(
      Table, [&](const OptionInfo &Entry) { return Entry.Name == Name; });
  if (Info == std::end(Table)) {
    auto Names = map_range(
        Table, [](const OptionInfo &Entry) { return StringRef(Entry.Name); });
    return createStringError("unknown option '" + Name +
                             "'; the options are: " + join(Names, ", "));
  }
  if (Info->Value.empty() && Argument.contains('='))
    return createStringError("option '" + Name + "' takes no value");
  if (!Info->Value.empty() && !Argument.contains('='))
    return createStringError("option '" + Name + "' needs a value: " + Name +
                             "=" + Info->Value);
  if (Error E = Info->Apply(O, Value))
    return createStringError("option '" + Name +
                             "': " + toString(std::move(E)));
  return Error::success();
}

Error parseOptions(ArrayRef<std::string> Arguments, Options &O) {
  for (StringRef Argument : Arguments)
    if (Error E = parseOption(Argument, O))
      return E;
  return Error::success();
}

Error settleLastStage(Options &O) {
  if (O.StopAfter && O.Emit.size() > O.Emit.count(Output::Core))
    return createStringError(
        "option 'stop-after' needs -fsyntax-only or emit=core");
  auto NeedsOnlyProofs = [](StringRef Step) {
    return is_contained(drop_end(StageNames), Step);
  };
  if (!O.StopAfter && O.Emit.empty() && !O.Report && !O.Reprove &&
      !O.Statistics && all_of(O.Inspect.PrintAfter.keys(), NeedsOnlyProofs))
    O.StopAfter = Stage::Prove;
  return Error::success();
}

} // namespace arx
