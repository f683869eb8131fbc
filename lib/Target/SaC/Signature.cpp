// Writes a function's types, the assertions that SaC's `int` adds to them, and
// the overload for callers that have no `long`.

#include "Analysis/Memory/Effects.h"
#include "Target/SaC/Writer.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace arx::sac {

/// sac2c's work on a function grows with the product, over its parameters, of
/// the number of types from `[*]` down to the declared one. This takes it a
/// second.
static constexpr double MaxDispatchCases = 1024;

SmallVector<unsigned, 2> writtenParameters(const Function &F) {
  Effects E = effectsOf(*F.Body);
  SmallVector<unsigned, 2> Written;
  for (auto [K, V] : enumerate(F.Body->Params))
    if (F.Params[K].Writable && E.Writes.contains(V))
      Written.push_back(K);
  return Written;
}

bool isCFunction(const Function &F) {
  // SaC's bool is C's int, which is not C's bool.
  auto IsNumber = [](Type Ty) {
    return Ty.isScalar() && Ty != Type::boolean();
  };
  return F.ResultTypes.size() == 1 && IsNumber(F.ResultTypes[0]) &&
         F.TemplateArguments.empty() &&
         all_of(F.Body->Params, [&](Value *V) { return IsNumber(V->Ty); });
}

Writer::Writer(Unit &U, const Function &F, std::string Own)
    : U(U), F(F), Own(std::move(Own)), Bounds(F, U.MaxRank), Layout(F, Bounds),
      Names(U.Functions, isReservedForVariables) {}

/// `ForInt` is the type that stands for I64.
static std::string elementOf(const Value *V, Scalar ForInt) {
  return typeName(V->Ty.Element == Scalar::I64 ? ForInt : V->Ty.Element).str();
}

std::string Writer::typeOf(const Value *V, Scalar ForInt) const {
  std::string Element = elementOf(V, ForInt);
  if (V->Ty.isVec())
    return Element + "[.]";
  if (V->Ty.isScalar() || V->Ty.Rank == 0)
    return Element;
  DeclaredShape Shape = Bounds.declared(V);
  if (V->Ty.isAnyRank())
    return Element + (Shape.HasAxis ? "[+]" : "[*]");
  SmallVector<std::string> Axes(V->Ty.Rank, ".");
  for (auto [Axis, Extent] : zip(Axes, Shape.Extents))
    Axis = itostr(Extent);
  return Element + "[" + join(Axes, ",") + "]";
}

/// Chooses parameters to declare as `[*]`, if there are too many for sac2c.
void Writer::loosenParameters() {
  auto Cases = [&](const Value *V) {
    if (V->Ty.isAnyRank())
      return Bounds.declared(V).HasAxis ? 2 : 1;
    if (V->Ty.Rank == 0)
      return V->Ty.isVec() ? 3 : 2;
    return Bounds.declared(V).Extents.empty() ? 3 : 4;
  };
  double Product = 1;
  for (int Cheapest : {2, 3, 4})
    for (const Value *V : F.Body->Params)
      if (Cases(V) == Cheapest && (Product *= Cheapest) > MaxDispatchCases)
        Loose.insert(V);
}

/// Asserts the type that a parameter was not declared with, and restores it.
void Writer::tighten(const Value *V) {
  Scalar T = V->Ty.Element;
  Expr Name = get(V), Shape = apply("shape", T, Name);
  Expr Rank = apply("length", Scalar::I32, Shape);
  int Wanted = V->Ty.isVec() ? 1 : V->Ty.Rank;
  auto Compare = [&](const Expr &E, StringRef Operator, int64_t Number) {
    return apply(Operator, Scalar::I32, {E, {itostr(Number)}});
  };
  auto StopIf = [&](const Expr &Violated) {
    stopIf(Violated, "needs_another_shape_for_" + Name.Text,
           Name.Text + " must be " + typeOf(V, Scalar::I64));
  };
  if (V->Ty.isAnyRank())
    return StopIf(Compare(Rank, "==", 0));
  StopIf(Compare(Rank, "!=", Wanted));

  Exprs Extents;
  DeclaredShape Declared =
      V->Ty.isArray() ? Bounds.declared(V) : DeclaredShape();
  for (int Axis = 0; Axis < Wanted; ++Axis) {
    Extents.push_back(element(Shape, Scalar::I32, {itostr(Axis)}));
    if (Declared.Extents.empty())
      continue;
    StopIf(Compare(Extents.back(), "!=", Declared.Extents[Axis]));
    Extents.back() = {itostr(Declared.Extents[Axis])};
  }
  Expr New = Wanted == 0
                 ? apply("sel", T, {{"[:int]"}, Name})
                 : apply("reshape", T,
                         {{"[" + source::commaList(Extents) + "]"}, Name});
  line(Name.Text + " = " + New.Text + ";");
}

std::string Writer::header(ArrayRef<const Value *> Returned, Scalar ForInt) {
  Exprs Results, Parameters;
  for (const Value *V : Returned)
    Results.push_back({typeOf(V, ForInt)});
  for (const Value *V : F.Body->Params)
    Parameters.push_back({(Loose.contains(V) ? elementOf(V, ForInt) + "[*]"
                                             : typeOf(V, ForInt)) +
                          " " + Variables[V]});
  return (Returned.empty() ? "bool" : source::commaList(Results)) + " " + Own +
         "(" + source::commaList(Parameters) + ")";
}

void Writer::assertSmall(ValueRange Vs) {
  std::optional<Expr> Violated;
  for (const Value *V : Vs) {
    Expr Test;
    if (V->Ty.isVec())
      Test = apply(">", Scalar::I32,
                   {apply("length", Scalar::I64, get(V)), {utostr(U.MaxRank)}});
    else if (V->Ty.Rank != 0 && Bounds.declared(V).Extents.empty())
      Test = apply("!", Scalar::Bool, apply("fits", Scalar::I32, shapeOf(V)));
    else
      continue;
    Violated = Violated ? apply("|", Scalar::Bool, {*Violated, Test}) : Test;
  }
  if (Violated)
    stopIf(*Violated, "needs_smaller_arrays", "a shape is too large for int");
}

std::string Writer::returning(Exprs Results, ArrayRef<Scalar> Types) {
  if (Results.empty())
    return Current.Asserts ? "return ok;" : "return true;";
  for (auto [E, T] : zip_equal(Results, Types))
    E = after(E, T);
  std::string List = source::commaList(Results);
  return "return " + (Results.size() == 1 ? List : "(" + List + ")") + ";";
}

std::string Writer::overloadOnInt(ArrayRef<const Value *> Returned) {
  auto IsInt = [](const Value *V) { return V->Ty.Element == Scalar::I64; };
  if (F.Kind != Function::Role::Entry || none_of(F.Body->Params, IsInt))
    return "";
  auto Form = [&](const Value *V) {
    if (Loose.contains(V))
      return Type::array(Scalar::I64, AnyRank);
    return V->Ty.isArray() && V->Ty.Rank == 0 ? Type::index() : V->Ty;
  };

  Exprs Arguments, Results;
  for (const Value *V : F.Body->Params)
    Arguments.push_back(
        IsInt(V) ? convert(get(V), Form(V), Scalar::I32, Scalar::I64) : get(V));
  std::string Call = Own + "(" + source::commaList(Arguments) + ");";
  Region Body = region([&] {
    if (Returned.size() < 2 && none_of(Returned, IsInt))
      return line("return " + Call);
    for (size_t K = 0; K < Returned.size(); ++K)
      Results.push_back({Names.declare("wide")});
    line(source::commaList(Results) + " = " + Call);
    SmallVector<Scalar> Types;
    for (auto [V, E] : zip_equal(Returned, Results)) {
      Types.push_back(IsInt(V) ? Scalar::I32 : V->Ty.Element);
      if (!IsInt(V))
        continue;
      stopIf(apply("!", Scalar::Bool, apply("can_narrow", Scalar::I64, E)),
             "needs_long_arguments", "a result is too large for int");
      E = convert(E, Form(V), Scalar::I64, Scalar::I32);
    }
    line(returning(Results, Types));
  });
  return "\n" + header(Returned, Scalar::I32) + "\n{\n" +
         source::indent(Body.Statements) + "}\n";
}

std::string Writer::declaration() {
  Exprs Parameters, Positions = {{"0"}};
  for (const Value *V : F.Body->Params) {
    Parameters.push_back({typeOf(V, Scalar::I64) + " " + Variables[V]});
    Positions.push_back({utostr(Positions.size())});
  }
  return "external " + typeName(F.ResultTypes[0].Element).str() + " " + Own +
         "(" + source::commaList(Parameters) + ");\n" +
         "  #pragma linkname \"" + source::words(F.Name) + "\"\n" +
         "  #pragma linksign [" + source::commaList(Positions) + "]\n";
}

std::string Writer::write() {
  for (const Value *V : F.Body->Params)
    Variables[V] = Names.declare(V, StringRef("arg"));
  if (F.Kind == Function::Role::External)
    return isCFunction(F) ? declaration() : "";

  SmallVector<const Value *> Returned(F.Body->Results.begin(),
                                      F.Body->Results.end());
  for (unsigned K : writtenParameters(F))
    Returned.push_back(F.Body->Params[K]);

  Region Body = region([&] {
    source::Scope::Nested Inside(Names);
    loosenParameters();
    for (const Value *V : F.Body->Params)
      if (Loose.contains(V))
        tighten(V);
    if (F.Kind == Function::Role::Entry)
      assertSmall(F.Body->Params);
    writeBlock(*F.Body);
    Exprs Results;
    SmallVector<Scalar> Types;
    for (const Value *V : Returned) {
      Results.push_back(as(V, V->Ty.Element));
      Types.push_back(V->Ty.Element);
    }
    line(returning(Results, Types));
  });

  std::string Comment;
  if (std::string Original = source::qualifiedName(F); Original != Own)
    Comment = "/* " + source::inert(Original) + " */\n";
  return Comment + header(Returned, Scalar::I64) + "\n{\n" +
         source::indent(Body.Statements) + "}\n" + overloadOnInt(Returned);
}

} // namespace arx::sac
