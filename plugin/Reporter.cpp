// Adds tags and call chains to diagnostics, and drops repeats.

#include "Reporter.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;
using clang::DiagnosticsEngine;
using clang::SourceLocation;

namespace arx {

/// Of a longer chain of calls, the middle is left out.
static constexpr size_t CallsShownAtEachEnd = 5;

/// Names and paths in a message cannot start a new line or steer a terminal.
static std::string withoutControlCharacters(StringRef Text) {
  std::string Result;
  for (unsigned char C : Text)
    Result += C < ' ' || C == 0x7F ? "<U+" + utohexstr(C, false, 4) + ">"
                                   : std::string(1, C);
  return Result;
}

static void show(DiagnosticsEngine &Engine, DiagnosticsEngine::Level Level,
                 SourceLocation Where, Tag Kind, const Twine &Message) {
  std::string Text = withoutControlCharacters(Message.str());
  if (Kind != Tag::None)
    Text += (" [" + tagName(Kind) + "]").str();
  // As an argument, the text is never read as a format.
  Engine.Report(Where, Engine.getCustomDiagID(Level, "%0")) << Text;
}

void reportError(DiagnosticsEngine &Engine, SourceLocation Where, Tag Kind,
                 const Twine &Message) {
  show(Engine, DiagnosticsEngine::Error, Where, Kind, Message);
}

static SourceLocation locationOf(const Site *Where) {
  return SourceLocation::getFromRawEncoding(Where ? Where->Handle : 0);
}

static void note(DiagnosticsEngine &Engine, const Site *Where,
                 const Twine &Message) {
  show(Engine, DiagnosticsEngine::Note, locationOf(Where), Tag::None, Message);
}

static void noteCalls(DiagnosticsEngine &Engine, const Site *Where) {
  SmallVector<const Site *> Callees;
  for (; Where && Where->Caller; Where = Where->Caller)
    Callees.push_back(Where);
  for (auto [Position, Callee] : enumerate(Callees)) {
    if (Position < CallsShownAtEachEnd ||
        Position + CallsShownAtEachEnd >= Callees.size())
      note(Engine, Callee->Caller,
           "in '" + Callee->Function + "', called here");
    else if (Position == CallsShownAtEachEnd)
      note(Engine, nullptr,
           "(skipping " + Twine(Callees.size() - 2 * CallsShownAtEachEnd) +
               " of " + Twine(Callees.size()) + " calls)");
  }
}

static DiagnosticsEngine::Level levelOf(Severity Level) {
  switch (Level) {
  case Severity::Remark:
    return DiagnosticsEngine::Remark;
  case Severity::Warning:
    return DiagnosticsEngine::Warning;
  case Severity::Error:
    return DiagnosticsEngine::Error;
  }
  llvm_unreachable("unknown severity");
}

bool Reporter::isRepeat(const Diagnostic &D) {
  std::vector<uint64_t> Places;
  for (const Site *S = D.Where; S; S = S->Caller) {
    Places.push_back(S->Handle);
    // A fault in a marked function is not shown again for each of its callers.
    if (D.Level != Severity::Remark &&
        Shown.contains({D.Level, D.Message, Places}))
      return true;
  }
  return !Shown.emplace(D.Level, D.Message, std::move(Places)).second;
}

void Reporter::report(const Diagnostic &D) {
  Errors += D.Level == Severity::Error;
  // Clang applies -w only to its own warnings.
  bool Hidden = D.Level == Severity::Warning
                    ? Engine.getIgnoreAllWarnings()
                    : D.Level == Severity::Remark && !Remarks;
  if (Hidden || isRepeat(D))
    return;
  show(Engine, levelOf(D.Level), locationOf(D.Where), D.Kind, D.Message);
  for (const Diagnostic::Note &N : D.Notes)
    note(Engine, N.Where, N.Message);
  noteCalls(Engine, D.Where);
}

} // namespace arx
