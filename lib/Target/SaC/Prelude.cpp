// The operators and small functions that a module defines for itself, so that
// it needs no standard library.

#include "Target/SaC/Prelude.h"
#include <charconv>
#include <cmath>

using namespace llvm;

namespace arx::sac {

namespace {
struct Spelling {
  StringLiteral Type, Suffix, Conversion;
};
} // namespace

static constexpr Scalar AllScalars[] = {
#define ARX_SCALAR(SCALAR, ...) Scalar::SCALAR,
#include "Core/Scalars.def"
};

static Spelling spelling(Scalar S) {
  switch (S) {
  case Scalar::Bool:
    return {"bool", "", "tobool"};
  case Scalar::I8:
    return {"byte", "b", "tob"};
  case Scalar::I16:
    return {"short", "s", "tos"};
  case Scalar::I32:
    return {"int", "", "toi"};
  case Scalar::I64:
    return {"long", "l", "tol"};
  case Scalar::U8:
    return {"ubyte", "ub", "toub"};
  case Scalar::U16:
    return {"ushort", "us", "tous"};
  case Scalar::U32:
    return {"uint", "ui", "toui"};
  case Scalar::U64:
    return {"ulong", "ul", "toul"};
  case Scalar::F32:
    return {"float", "f", "tof"};
  case Scalar::F64:
    return {"double", "d", "tod"};
  }
  llvm_unreachable("unknown type");
}

StringRef typeName(Scalar S) { return spelling(S).Type; }

std::string zeroOf(Scalar S) {
  return S == Scalar::Bool ? "false" : "0" + spelling(S).Suffix.str();
}

StringRef operatorFor(OpKind Kind, Scalar T) {
  bool IsBool = T == Scalar::Bool;
  switch (Kind) {
  case OpKind::Add:
    return "+";
  case OpKind::Sub:
    return "-";
  case OpKind::Mul:
    return "*";
  case OpKind::Div:
    return "/";
  case OpKind::Rem:
    return "%";
  case OpKind::Min:
    return IsBool ? "&" : "min";
  case OpKind::Max:
    return IsBool ? "|" : "max";
  case OpKind::Minimum:
  case OpKind::Maximum:
    return opName(Kind);
  case OpKind::And:
    return IsBool ? "&" : "bit_and";
  case OpKind::Or:
    return IsBool ? "|" : "bit_or";
  case OpKind::Xor:
    return IsBool ? "!=" : "bit_xor";
  case OpKind::Shl:
    return "shift_left";
  case OpKind::Shr:
    return "shift_right";
  case OpKind::Neg:
    return "- unary";
  case OpKind::Not:
    return "bit_not";
  case OpKind::Abs:
    return "fabs";
  case OpKind::MulAdd:
  case OpKind::Math:
  case OpKind::Eq:
  case OpKind::Ne:
  case OpKind::Lt:
  case OpKind::Le:
  case OpKind::Cast:
  case OpKind::Bitcast:
  case OpKind::Pick:
  case OpKind::Fits:
  case OpKind::ShapeFits:
#define ARX_SCALAR_OP(...)
#include "Core/OtherOps.def"
    break;
  }
  llvm_unreachable("written in another way");
}

std::string externalFunction(StringRef Result, StringRef Name,
                             ArrayRef<Expr> Parameters, StringRef Symbol) {
  Exprs Positions;
  while (Positions.size() <= Parameters.size())
    Positions.push_back({utostr(Positions.size())});
  return "external " + Result.str() + " " +
         source::call(Name, Parameters).Text + ";\n  #pragma linkname \"" +
         Symbol.str() + "\"\n  #pragma linksign " +
         source::bracketed(Positions).Text + "\n";
}

/// The number of arguments of a function of <math.h>, or 0 for another name.
static unsigned libraryArity(StringRef Name) {
  for (const MathInfo &Fn : MathTable)
    if (Fn.Name == Name && Fn.Class != MathClass::CountsBits)
      return Fn.Arity;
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
    for (Scalar S : AllScalars)
      Names.insert(spelling(S).Conversion);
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
      auto IsGiven = [&](Scalar S) { return typeName(S) == Type; };
      Text += use(Key, Type.empty() ? T : *find_if(AllScalars, IsGiven));
      Template = Rest;
    } else if (C != '$') {
      Text += C;
    } else if (Template.consume_front("T")) {
      Text += typeName(T);
    } else if (Template.consume_front("c")) {
      Text += "_" + spelling(T).Conversion.str() + "_S_";
    } else if (Template.consume_front("s")) {
      Text += spelling(T).Suffix;
    } else if (Template.consume_front("f")) {
      Text += isSingle(T) ? "f" : "";
    } else if (Template.consume_front("0")) {
      Text += zeroOf(T);
    } else if (Template.consume_front("R")) {
      Text += utostr(MaxRank);
    }
  }
  return Text;
}

static std::string templateFor(StringRef Key, Scalar T, bool OnlyFinite) {
  for (const Helper &H : helpers())
    if (H.Key == Key && (!H.Suits || H.Suits(T)) &&
        !(H.AllowsForNaN && OnlyFinite))
      return H.Source.str();

  Exprs Parameters = {{"$T a"}, {"$T b"}, {"$T c"}};
  Parameters.truncate(libraryArity(Key));
  assert(!Parameters.empty() && "no such helper");
  return externalFunction("$T", "`" + Key.str() + "`", Parameters,
                          Key.str() + "$f") +
         "  #pragma header \"<math.h>\"";
}

std::string Prelude::use(StringRef Key, Scalar T) {
  if (auto [Entry, IsNew] = Definitions.try_emplace({Key.str(), T}); IsNew)
    Entry->second = expand(templateFor(Key, T, OnlyFinite), T);
  return avoidingFunctions(Key.split(' ').first);
}

Expr Prelude::apply(StringRef Key, Scalar T, ArrayRef<Expr> Arguments) {
  std::string Name = use(Key, T);
  if (isAlpha(Name.front()))
    return source::call(Name, Arguments);
  if (Arguments.size() == 1)
    return {Name + Arguments[0].within(source::Binding::Atom),
            source::Binding::Prefix};
  return source::infix(Arguments[0], Name, Arguments[1]);
}

Expr Prelude::integer(WideInt Number, Scalar T) {
  if (Number >= 0)
    return {utostr(static_cast<uint64_t>(Number)) + spelling(T).Suffix.str()};
  // There are no negative literals, and the lowest value has no opposite.
  if (Number == limitsOf(T).Low)
    return apply("-", T, {integer(Number + 1, T), integer(1, T)});
  return apply("- unary", T, integer(-Number, T));
}

Expr Prelude::real(double Number, Scalar T) {
  if (!std::isfinite(Number))
    return apply(std::isnan(Number) ? "nan" : "infinity", T,
                 real(std::copysign(1.0, Number), T));
  if (std::signbit(Number))
    return apply("- unary", T, real(-Number, T));
  auto Shortest = [](auto X) {
    char Digits[sizeof "1.2345678901234567e-308"];
    return std::string(Digits, std::to_chars(Digits, std::end(Digits), X).ptr);
  };
  return {
      (isSingle(T) ? Shortest(static_cast<float>(Number)) : Shortest(Number)) +
      spelling(T).Suffix.str()};
}

Expr Prelude::convert(const Expr &E, Type Ty, Scalar From, Scalar To) {
  if (From == To)
    return E;
  if (!Ty.isScalar())
    return apply(To == Scalar::I32 ? "narrow" : "widen", From, E);
  StringRef Key = spelling(To).Conversion;
  std::string Name = avoidingFunctions(Key);
  bool ThroughInt = From == Scalar::Bool && To != Scalar::I32;
  Definitions[{Key.str(), From}] = expand(
      "inline $T " + Name + "(" + typeName(From).str() + " a) { return $c(" +
          (ThroughInt ? "_toi_S_(a)" : "a") + "); }",
      To);
  return source::call(Name, E);
}

Expr Prelude::component(const Expr &Vector, Scalar T, const Expr &Position) {
  use("sel vector", T);
  return {Vector.within(source::Binding::Atom) + "[" + Position.Text + "]"};
}

std::optional<Expr> Prelude::anyOf(ArrayRef<Expr> Tests) {
  std::optional<Expr> Any;
  for (const Expr &Test : Tests)
    Any = Any ? apply("|", Scalar::Bool, {*Any, Test}) : Test;
  return Any;
}

std::string Prelude::defineStop(StringRef Name, StringRef Comment) {
  std::string Free = avoidingFunctions(Name);
  Stops.try_emplace(Free, "/* " + source::inert(Comment) + " */\n" +
                              "noinline bool " + Free +
                              "(bool[1] b) { return _sel_VxA_([0], b); }");
  return Free;
}

std::string Prelude::defineCombiner(StringRef Name, Scalar T,
                                    ArrayRef<Expr> Parameters, StringRef Body) {
  std::string Free =
      avoidingFunctions(Name.str() + utostr(Combiners.size() + 1));
  Combiners[Free] = "inline " + typeName(T).str() + " " +
                    source::call(Free, Parameters).Text + "\n{\n" +
                    source::indent(Body) + "}";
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
