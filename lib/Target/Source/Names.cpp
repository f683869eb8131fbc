// Gives functions and variables names that another language can spell.

#include "Target/Source/Names.h"
#include "Analysis/DataFlow.h"
#include "Core/Text/Print.h"
#include "llvm/Support/ConvertUTF.h"

using namespace llvm;

namespace arx::source {

static bool isWordCharacter(char C) { return isAlnum(C) || C == '_'; }

/// Removes the first character or operator of `Text`, which is no letter or
/// digit, and returns the word for it, if any.
static std::string consumeSymbol(StringRef &Text) {
  static constexpr std::pair<StringLiteral, StringLiteral> Spellings[] = {
      {"==", "eq"},   {"!=", "ne"},  {"<=", "le"},  {">=", "ge"},
      {"&&", "and"},  {"||", "or"},  {"<<", "shl"}, {" >> ", "shr"},
      {" < ", "lt"},  {" > ", "gt"}, {"+", "plus"}, {"-", "minus"},
      {"*", "times"}, {"/", "over"}, {"%", "mod"},  {"!", "not"}};
  for (auto [Symbol, Word] : Spellings)
    if (Text.consume_front(Symbol))
      return Word.str();

  const UTF8 *Next = Text.bytes_begin();
  UTF32 Code = *Next;
  if (convertUTF8Sequence(&Next, Text.bytes_end(), &Code, strictConversion) !=
      conversionOK)
    Next = Text.bytes_begin() + 1;
  Text = Text.drop_front(Next - Text.bytes_begin());
  return Code < 0x80 ? ""
                     : "u" + utohexstr(Code, /*LowerCase=*/true, /*Width=*/4);
}

std::string words(StringRef Text) {
  SmallVector<std::string> Words;
  while (!Text.empty()) {
    std::string Word = Text.take_while(isWordCharacter).str();
    if (Word.empty())
      Word = consumeSymbol(Text);
    else
      Text = Text.drop_front(Word.size());
    if (!Word.empty())
      Words.push_back(std::move(Word));
  }
  return join(Words, "_");
}

std::string identifier(StringRef Text, IsReserved Reserved) {
  std::string Name = words(Text);
  if (Name.empty() || !isAlpha(Name.front()))
    Name.insert(0, "x");
  return Reserved(Name) ? Name + "_" : Name;
}

std::string qualifiedName(const Function &F) {
  std::string Name;
  for (StringRef Enclosing : F.Scopes)
    Name += Enclosing.str() + "::";
  Name += F.Name;
  if (!F.TemplateArguments.empty())
    Name += "<" + join(F.TemplateArguments, ", ") + ">";
  return Name;
}

static std::string withScopes(const Function &F, const std::string &Name) {
  return join(F.Scopes, " ") + " " + Name;
}

static std::string withParameters(const Function &F, const std::string &Name) {
  std::string Result = Name;
  for (const Value *P : F.Body->Params) {
    Result += " " + (P->Ty.isVec() ? "vec" : scalarName(P->Ty.Element)).str();
    if (P->Ty.isArray())
      Result += P->Ty.isAnyRank() ? "xn" : "x" + itostr(P->Ty.Rank);
  }
  return Result;
}

/// Rewrites the names that are shared, where doing so tells some apart.
static void separate(FunctionNames &Names,
                     std::string (*Longer)(const Function &,
                                           const std::string &)) {
  StringMap<StringSet<>> Outcomes;
  for (auto &[F, Name] : Names)
    Outcomes[Name].insert(Longer(*F, Name));
  for (auto &[F, Name] : Names)
    if (Outcomes[Name].size() > 1)
      Name = words(Longer(*F, Name));
}

FunctionNames nameFunctions(const Module &M, IsReserved Reserved) {
  SmallVector<Function *> Roots(make_filter_range(M.Functions, [](Function *F) {
    return F->Kind == Function::Role::Entry;
  }));
  SetVector<Function *> Needed = reachableFrom(Roots);
  FunctionNames Names;
  StringSet<> Taken;
  // Entries choose first, so that no helper changes what is exported.
  for (bool Entries : {true, false}) {
    FunctionNames Group;
    for (Function *F : M.Functions) {
      if (!Needed.contains(F))
        continue;
      Names.try_emplace(F);
      if ((F->Kind == Function::Role::Entry) == Entries)
        Group[F] = words(F->Name.str() + " " + join(F->TemplateArguments, " "));
    }
    separate(Group, withScopes);
    separate(Group, withParameters);

    // So do the functions that can keep their C++ names.
    for (bool Unchanged : {true, false})
      for (auto &[F, Wanted] : Group) {
        std::string Stem = identifier(Wanted, Reserved);
        if ((Stem == F->Name) != Unchanged)
          continue;
        std::string Name = Stem;
        for (unsigned Suffix = 2; !Taken.insert(Name).second; ++Suffix)
          Name = Stem + "_" + utostr(Suffix);
        Names[F] = Name;
      }
  }
  return Names;
}

bool hasUserName(const Value *V) {
  return !V->Name.empty() && !isDigit(V->Name.front()) &&
         all_of(V->Name,
                [](char C) { return isWordCharacter(C) || !isASCII(C); });
}

Scope::Scope(const FunctionNames &Functions, IsReserved Reserved)
    : Reserved(Reserved) {
  for (const auto &Named : Functions)
    Taken.insert(Named.second);
}

std::string Scope::declare(StringRef Hint) {
  std::string Stem = identifier(Hint, Reserved), Name = Stem;
  unsigned &Suffix = NextSuffix.try_emplace(Stem, 2).first->second;
  while (Reserved(Name) || !Taken.insert(Name).second)
    Name = Stem + (isDigit(Stem.back()) ? "_" : "") + utostr(Suffix++);
  Declared.push_back(Name);
  return Name;
}

std::string Scope::declare(const Value *V, ArrayRef<StringRef> Fallbacks) {
  // A part of a parameter has a name such as "weights.bias".
  bool IsParameter = V->Owner && !V->Owner->Parent;
  if (hasUserName(V) || (IsParameter && !V->Name.empty() && !V->IsSizeName))
    return declare(V->Name);
  for (StringRef Name : Fallbacks)
    if (!Taken.contains(Name))
      return declare(Name);
  return declare(Fallbacks.front());
}

Scope::Nested::~Nested() {
  for (const std::string &Name : drop_begin(S.Declared, Outer))
    S.Taken.erase(Name);
  S.Declared.resize(Outer);
}

} // namespace arx::source
