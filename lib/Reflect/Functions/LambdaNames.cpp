// Finds the size names in a lambda's signature and in what it captures.

#include "Reflect/Functions/Signature.h"

using namespace clang;

namespace arx::reflection {

namespace {

/// The names in some written types.
struct Mentions {
  StringSet<> All;
  /// Those that a value of the type gives.
  StringSet<> Determined;
  /// An extent or bound is written as a constant.
  bool HasConstant = false;

  void add(const SizeTerm &Term, bool Determines) {
    Term.forEachName([&](const SizeTerm &Name) {
      All.insert(Name.Name);
      if (Determines)
        Determined.insert(Name.Name);
    });
    HasConstant |= Term.Is == SizeTerm::Kind::Constant;
  }

  void add(ArrayRef<WrittenLeaf> Leaves, bool IsGiven) {
    for (const WrittenLeaf &Leaf : Leaves) {
      for (const SizeTerm *Extent : Leaf.Extents)
        add(*Extent, IsGiven && Leaf.Is == WrittenLeaf::Kind::Array);
      if (Leaf.Bound)
        add(*Leaf.Bound, IsGiven && Leaf.Is == WrittenLeaf::Kind::Number &&
                             Leaf.Says == Refinement::Kind::Equal);
    }
  }

  static Mentions inParameters(WrittenTypes &Types, const FunctionDecl &F) {
    Mentions Found;
    for (const ParmVarDecl *Param : F.parameters())
      Found.add(Types.of(Param->getType()), /*IsGiven=*/true);
    return Found;
  }

  bool needs(StringRef Name) const {
    return All.contains(Name) && !Determined.contains(Name);
  }
};

} // namespace

const FunctionDecl *functionAround(const FunctionDecl &F) {
  if (!isLambdaCallOperator(&F))
    return nullptr;
  const auto *Around = dyn_cast<FunctionDecl>(F.getParent()->getParent());
  return Around ? Around->getCanonicalDecl() : nullptr;
}

SizeNames namesNeeded(WrittenTypes &Types, const FunctionDecl &F,
                      const SizeNames &Around) {
  const Mentions Own = Mentions::inParameters(Types, F);
  SizeNames Needed = Around;
  erase_if(Needed, [&](auto &One) { return !Own.needs(One.first); });
  return Needed;
}

/// Adds the captures of a closure whose types use only names that are passed.
/// They are what ties those names, and constants, to the arrays that the body
/// sees.
static void addCaptures(WrittenTypes &Types, const Clause &Closure,
                        Signature &Out) {
  const CXXRecordDecl *Class =
      Closure.Written.getNonReferenceType()->getAsCXXRecordDecl();
  if (!Class || !Class->isLambda())
    return;
  for (const auto [Capture, Field] : zip(Class->captures(), Class->fields())) {
    if (!Capture.capturesVariable() && !Capture.capturesThis())
      continue;
    Clause Part{Field->getType(), Closure.Argument, Closure.Path, "this"};
    if (Capture.capturesVariable()) {
      Part.Written = Capture.getCapturedVar()->getType();
      Part.Name = identifierOf(*Capture.getCapturedVar());
    } else if (Part.Written->isPointerType()) {
      Part.Written = Part.Written->getPointeeType();
    }
    Part.Path.push_back(Field->getFieldIndex());
    if (Field->getType()->isReferenceType() ||
        (Capture.capturesThis() && Field->getType()->isPointerType()))
      Part.Path.push_back(Port::Through);
    addCaptures(Types, Part, Out);
    Mentions Used;
    Used.add(Types.of(Part.Written), /*IsGiven=*/false);
    if ((!Used.All.empty() || Used.HasConstant) &&
        all_of(Used.All.keys(), [&](StringRef Name) {
          return is_contained(make_first_range(Out.Names), Name);
        }))
      Out.Captured.push_back(Part);
  }
}

void takeNames(WrittenTypes &Types, const FunctionDecl &F,
               const SizeNames &Around, Signature &Out) {
  Mentions Own = Mentions::inParameters(Types, F);
  Own.add(Types.of(F.getDeclaredReturnType()), /*IsGiven=*/false);
  if (any_of(Around, [&](auto &One) { return Own.needs(One.first); }))
    Out.Names = Around;
  else if (!Own.HasConstant)
    return;
  erase_if(Out.Names,
           [&](auto &One) { return Own.Determined.contains(One.first); });
  for (const auto [K, T] : enumerate(argumentTypes(F)))
    addCaptures(Types, {T, static_cast<unsigned>(K), {}, {}}, Out);
}

} // namespace arx::reflection
