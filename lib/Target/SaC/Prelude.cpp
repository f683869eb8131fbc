// The operators and small functions that a module defines for itself, so that
// it needs no standard library.

#include "Target/SaC/Prelude.h"
#include "Target/SaC/Helpers.h"
#include "Target/Source/Text.h"
#include "llvm/ADT/Sequence.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace arx::sac {

namespace {
struct Spelling {
  StringLiteral Type, Suffix, Conversion;
};
} // namespace

/// In the order of `Scalar`.
static constexpr Spelling Spellings[] = {
    {"bool", "", "tobool"},   {"byte", "b", "tob"},   {"short", "s", "tos"},
    {"int", "", "toi"},       {"long", "l", "tol"},   {"ubyte", "ub", "toub"},
    {"ushort", "us", "tous"}, {"uint", "ui", "toui"}, {"ulong", "ul", "toul"},
    {"float", "f", "tof"},    {"double", "d", "tod"}};

static const Spelling &spelling(Scalar S) {
  return Spellings[static_cast<unsigned>(S)];
}

StringRef typeName(Scalar S) { return spelling(S).Type; }
StringRef literalSuffix(Scalar S) { return spelling(S).Suffix; }

std::string zeroOf(Scalar S) {
  return S == Scalar::Bool ? "false" : "0" + literalSuffix(S).str();
}

/// The number of arguments of a function of <math.h>, or 0 for another name.
static unsigned libraryArity(StringRef Name) {
  for (unsigned K : seq(static_cast<unsigned>(MathFn::Popcount)))
    if (mathName(static_cast<MathFn>(K)) == Name)
      return mathArity(static_cast<MathFn>(K));
  return Name == "fdim" ? 2 : Name == "fabs" || Name == "logb";
}

bool isKeyword(StringRef Name) {
  static constexpr StringLiteral Keywords =
      "all assert bool builtin byte cachesim char class classtype copyfun "
      "cudalinkname deprecated do double effect else except export external "
      "false float floatvec fold foldfix for freefun genarray gpukernel gpumem "
      "header if iff import initfun inline int linkname linkobj linksign "
      "linkwith local long longlong main modarray module mutcthreadfun nested "
      "nocuda noinline objdef pragma propagate provide refcountdots "
      "refcounting return rspawn short spawn specialize step struct target "
      "thread true typedef typerel ubyte uint ulong ulonglong unsigned use "
      "ushort void while width with wlcomp "
      // Brackets call `sel`, and the preprocessor defines the others.
      "sel linux unix i386 defined";
  return source::mentions(Keywords, Name) ||
         (Name.starts_with("SAC_") && !Name.ends_with("_"));
}

bool isReservedForVariables(StringRef Name) {
  static const StringSet<> Defined = [] {
    StringSet<> Names = {"ok"};
    for (const Helper &H : helpers())
      Names.insert(H.Key.split(' ').first);
    for (const Spelling &S : Spellings)
      Names.insert(S.Conversion);
    return Names;
  }();
  return isKeyword(Name) || Defined.contains(Name) || libraryArity(Name) > 0;
}

Prelude::Prelude(const Module &M, const source::FunctionNames &Functions)
    : MaxRank(M.MaxRank), OnlyFinite(all_of(Functions, [](const auto &Named) {
        return Named.first->Floats.NoNaNs && Named.first->Floats.NoInfinities;
      })) {
  for (const auto &Named : Functions)
    FunctionNames.insert(Named.second);
}

/// The user's functions keep their names, so ours give way.
std::string Prelude::avoidingFunctions(StringRef Name) const {
  std::string Free = Name.str();
  while (FunctionNames.contains(Free))
    Free += "_of";
  return Free;
}

std::string Prelude::expand(StringRef Template, Scalar T) {
  std::string Text;
  while (!Template.empty()) {
    char C = Template.front();
    Template = Template.drop_front();
    if (C == '`') {
      auto [Reference, Rest] = Template.split('`');
      auto [Key, Type] = Reference.split(':');
      const Spelling *Given =
          find_if(Spellings, [&](const Spelling &S) { return S.Type == Type; });
      Text +=
          use(Key, Type.empty() ? T : static_cast<Scalar>(Given - Spellings));
      Template = Rest;
    } else if (C != '$') {
      Text += C;
    } else if (Template.consume_front("T")) {
      Text += typeName(T);
    } else if (Template.consume_front("c")) {
      Text += "_" + spelling(T).Conversion.str() + "_S_";
    } else if (Template.consume_front("s")) {
      Text += literalSuffix(T);
    } else if (Template.consume_front("f")) {
      Text += T == Scalar::F32 ? "f" : "";
    } else if (Template.consume_front("0")) {
      Text += zeroOf(T);
    } else if (Template.consume_front("R")) {
      Text += utostr(MaxRank);
    }
  }
  return Text;
}

static bool isIn(Helper::Class Class, Scalar T, bool OnlyFinite) {
  switch (Class) {
  case Helper::Class::Any:
    return true;
  case Helper::Class::Float:
    return isFloat(T);
  case Helper::Class::MaybeNaN:
    return isFloat(T) && !OnlyFinite;
  case Helper::Class::Signed:
    return isSigned(T);
  case Helper::Class::Unsigned:
    return isUnsigned(T);
  case Helper::Class::Long:
    return T == Scalar::I64;
  }
  llvm_unreachable("unknown class");
}

static std::string templateFor(StringRef Key, Scalar T, bool OnlyFinite) {
  for (const Helper &H : helpers())
    if (H.Key == Key && isIn(H.For, T, OnlyFinite))
      return H.Source.str();

  unsigned Arity = libraryArity(Key);
  assert(Arity > 0 && "no such helper");
  std::string Parameters = "$T a", Positions = "0, 1";
  for (unsigned K : seq(1U, Arity)) {
    Parameters += std::string(", $T ") + static_cast<char>('a' + K);
    Positions += ", " + utostr(K + 1);
  }
  return "external $T `" + Key.str() + "`(" + Parameters + ");\n" +
         "  #pragma linkname \"" + Key.str() + "$f\"\n" +
         "  #pragma linksign [" + Positions + "]\n" +
         "  #pragma header \"<math.h>\"";
}

std::string Prelude::use(StringRef Key, Scalar T) {
  if (auto [Entry, IsNew] = Definitions.try_emplace({Key.str(), T}); IsNew)
    Entry->second = expand(templateFor(Key, T, OnlyFinite), T);
  return avoidingFunctions(Key.split(' ').first);
}

std::string Prelude::useConversion(Scalar From, Scalar To) {
  StringRef Key = spelling(To).Conversion;
  std::string Name = avoidingFunctions(Key);
  bool ThroughInt = From == Scalar::Bool && To != Scalar::I32;
  Definitions[{Key.str(), From}] = expand(
      "inline $T " + Name + "(" + typeName(From).str() + " a) { return $c(" +
          (ThroughInt ? "_toi_S_(a)" : "a") + "); }",
      To);
  return Name;
}

std::string Prelude::defineStop(StringRef Name, StringRef Comment) {
  std::string Free = avoidingFunctions(Name);
  Stops.try_emplace(Free, "/* " + source::inert(Comment) + " */\n" +
                              "noinline bool " + Free +
                              "(bool[1] b) { return _sel_VxA_([0], b); }");
  return Free;
}

std::string Prelude::defineCombiner(StringRef Name, Scalar T,
                                    StringRef ParametersAndBody) {
  std::string Free =
      avoidingFunctions(Name.str() + utostr(Combiners.size() + 1));
  Combiners[Free] =
      "inline " + typeName(T).str() + " " + Free + ParametersAndBody.str();
  return Free;
}

std::string Prelude::text() const {
  std::string Text;
  auto Section = [&](StringRef Heading, const auto &Entries) {
    if (!Entries.empty())
      Text += "\n/* " + Heading.str() + " */\n";
    bool LastWasLong = true;
    for (const auto &Entry : Entries) {
      bool IsLong = StringRef(Entry.second).contains('\n');
      Text += (IsLong || LastWasLong ? "\n" : "") + Entry.second + "\n";
      LastWasLong = IsLong;
    }
  };
  Section("What the folds combine with.", Combiners);
  Section(
      "A failed assertion calls one of these with an argument of the wrong\n"
      "   shape, which stops the program and prints the function's name.",
      Stops);
  Section("In place of the standard library. None of this is exported.",
          Definitions);
  return Text;
}

} // namespace arx::sac
