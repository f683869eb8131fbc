// Writes a function with its signature, and the overload for callers that have
// no `long`.

#include "Target/SaC/Write/Context.h"

namespace arx::sac {

/// sac2c's work on a function grows with the product, over its parameters, of
/// the number of types from `[*]` down to the declared one. This takes it a
/// second.
static constexpr double MaxDispatchCases = 1024;

namespace {
struct Interface {
  /// The results, and then the parameters that are written.
  Values Returned;
  /// The parameters that are declared as `[*]` although more is known.
  DenseSet<const Value *> Loose;
};
} // namespace

static Interface interfaceOf(const Context &C) {
  Interface Face{C.F.Body->Results, {}};
  for (unsigned K : writtenParameters(C.F))
    Face.Returned.push_back(C.F.Body->Params[K]);

  // The types that lead to `[3]` are `[*]`, `[+]`, `[.]` and itself.
  auto Cases = [&](const Value *V) {
    if (V->Ty.isAnyRank())
      return C.Types.declared(V).HasAxis ? 2 : 1;
    if (V->Ty.Rank == 0)
      return V->Ty.isVec() ? 3 : 2;
    return C.Types.declared(V).Extents.empty() ? 3 : 4;
  };
  double Product = 1;
  for (int Cheapest : {2, 3, 4})
    for (const Value *V : C.F.Body->Params)
      if (Cases(V) == Cheapest && (Product *= Cheapest) > MaxDispatchCases)
        Face.Loose.insert(V);
  return Face;
}

/// `ForInt` is the type that stands for I64.
static std::string elementOf(const Value *V, Scalar ForInt) {
  return typeName(V->Ty.Element == Scalar::I64 ? ForInt : V->Ty.Element).str();
}

static std::string typeOf(const Context &C, const Value *V, Scalar ForInt) {
  std::string Element = elementOf(V, ForInt);
  if (V->Ty.isVec())
    return Element + "[.]";
  if (V->Ty.Rank == 0)
    return Element;
  DeclaredShape Shape = C.Types.declared(V);
  if (V->Ty.isAnyRank())
    return Element + (Shape.HasAxis ? "[+]" : "[*]");
  SmallVector<std::string> Axes(V->Ty.Rank, ".");
  for (auto [Axis, Extent] : zip(Axes, Shape.Extents))
    Axis = itostr(Extent);
  return Element + "[" + join(Axes, ",") + "]";
}

static Exprs parameters(Context &C, const Interface &Face, Scalar ForInt) {
  Exprs All;
  for (const Value *V : C.F.Body->Params)
    All.push_back({(Face.Loose.contains(V) ? elementOf(V, ForInt) + "[*]"
                                           : typeOf(C, V, ForInt)) +
                   " " + C.Variables[V]});
  return All;
}

static std::string definition(Context &C, const Interface &Face, Scalar ForInt,
                              function_ref<void()> Body) {
  std::string Statements = source::indent(region(C, Body));
  Exprs Results;
  for (const Value *V : Face.Returned)
    Results.push_back({typeOf(C, V, ForInt)});
  return (Results.empty() ? "bool" : source::commaList(Results)) + " " +
         source::call(C.Own, parameters(C, Face, ForInt)).Text + "\n{\n" +
         Statements + "}\n";
}

/// Asserts the type that a parameter was not declared with, and restores it.
static void tighten(Context &C, const Value *V) {
  Scalar T = V->Ty.Element;
  Expr Name = get(C, V), Shape = C.Lib.apply("shape", T, Name);
  Expr Rank = C.Lib.apply("length", Scalar::I32, Shape);
  int Wanted = V->Ty.isVec() ? 1 : V->Ty.Rank;
  auto StopIf = [&](const Expr &E, StringRef Operator, int64_t Number) {
    stopIf(C, C.Lib.apply(Operator, Scalar::I32, {E, {itostr(Number)}}),
           "needs_another_shape_for_" + Name.Text,
           Name.Text + " must be " + typeOf(C, V, Scalar::I64));
  };
  if (V->Ty.isAnyRank())
    return StopIf(Rank, "==", 0);
  StopIf(Rank, "!=", Wanted);

  Exprs Extents;
  DeclaredShape Declared =
      V->Ty.isArray() ? C.Types.declared(V) : DeclaredShape();
  for (int Axis = 0; Axis < Wanted; ++Axis) {
    Extents.push_back(C.Lib.component(Shape, Scalar::I32, {itostr(Axis)}));
    if (Declared.Extents.empty())
      continue;
    StopIf(Extents.back(), "!=", Declared.Extents[Axis]);
    Extents.back() = {itostr(Declared.Extents[Axis])};
  }
  C.Out.assign(Name.Text,
               Wanted == 0 ? C.Lib.apply("sel", T, {{"[:int]"}, Name})
                           : C.Lib.apply("reshape", T,
                                         {source::bracketed(Extents), Name}));
}

static bool hasInts(const Value *V) { return V->Ty.Element == Scalar::I64; }

/// The body of the overload on `int`, which calls the function on `long`.
static void writeWidened(Context &C, const Interface &Face) {
  auto Form = [&](const Value *V) {
    if (Face.Loose.contains(V))
      return Type::array(Scalar::I64, AnyRank);
    return V->Ty.isArray() && V->Ty.Rank == 0 ? Type::index() : V->Ty;
  };
  Exprs Arguments, Results;
  for (const Value *V : C.F.Body->Params)
    Arguments.push_back(
        hasInts(V) ? C.Lib.convert(get(C, V), Form(V), Scalar::I32, Scalar::I64)
                   : get(C, V));
  Expr Call = source::call(C.Own, Arguments);
  if (Face.Returned.size() < 2 && none_of(Face.Returned, hasInts))
    return C.Out.line("return " + Call.Text + ";");

  while (Results.size() < Face.Returned.size())
    Results.push_back({C.Names.declare("wide")});
  C.Out.assign(source::commaList(Results), Call);
  SmallVector<Scalar> Types;
  for (auto [V, E] : zip_equal(Face.Returned, Results)) {
    Types.push_back(hasInts(V) ? Scalar::I32 : V->Ty.Element);
    if (!hasInts(V))
      continue;
    Expr Fits = C.Lib.apply("can_narrow", Scalar::I64, E);
    stopIf(C, C.Lib.apply("!", Scalar::Bool, Fits), "needs_long_arguments",
           "a result is too large for int");
    E = C.Lib.convert(E, Form(V), Scalar::I64, Scalar::I32);
  }
  writeReturn(C, Results, Types);
}

static void writeBody(Context &C, const Interface &Face) {
  source::Scope::Nested Inside(C.Names);
  for (const Value *V : C.F.Body->Params)
    if (Face.Loose.contains(V))
      tighten(C, V);
  if (C.F.Kind == Function::Role::Entry)
    assertSmall(C, C.F.Body->Params);
  writeBlock(C, *C.F.Body);
  Exprs Results;
  SmallVector<Scalar> Types;
  for (const Value *V : Face.Returned) {
    Results.push_back(as(C, V, V->Ty.Element));
    Types.push_back(V->Ty.Element);
  }
  writeReturn(C, Results, Types);
}

std::string writeFunction(Context &C) {
  const Function &F = C.F;
  for (const Value *V : F.Body->Params)
    C.Variables[V] = C.Names.declare(V, StringRef("arg"));
  if (F.Kind == Function::Role::External)
    return isCFunction(F)
               ? externalFunction(typeName(F.ResultTypes[0].Element), C.Own,
                                  parameters(C, {}, Scalar::I64),
                                  source::words(F.Name))
               : "";

  std::string Text;
  if (std::string Original = source::qualifiedName(F); Original != C.Own)
    Text = "/* " + source::inert(Original) + " */\n";
  Interface Face = interfaceOf(C);
  Text += definition(C, Face, Scalar::I64, [&] { writeBody(C, Face); });
  if (F.Kind == Function::Role::Entry && any_of(F.Body->Params, hasInts))
    Text +=
        "\n" + definition(C, Face, Scalar::I32, [&] { writeWidened(C, Face); });
  return Text;
}

} // namespace arx::sac
