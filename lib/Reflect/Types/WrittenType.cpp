// Reads size names from the sugar of a type, where Clang keeps its spelling.

#include "Reflect/Types/WrittenType.h"
#include "clang/AST/ExprCXX.h"

using namespace clang;

namespace arx::reflection {

constexpr llvm::StringLiteral Signs = "+-*/";
constexpr OpKind Operations[] = {OpKind::Add, OpKind::Sub, OpKind::Mul,
                                 OpKind::Div};

std::string SizeTerm::spelling() const {
  if (Is == Kind::Constant)
    return std::to_string(Constant);
  if (Is != Kind::Operation)
    return Is == Kind::Name ? Name : "dyn";
  const auto IsSum = [](const SizeTerm &T) {
    return T.Operation == OpKind::Add || T.Operation == OpKind::Sub;
  };
  const auto Operand = [&](const SizeTerm &T, bool OnRight) {
    const bool Binds = T.Is != Kind::Operation || (IsSum(*this) && !IsSum(T)) ||
                       (!OnRight && IsSum(*this) == IsSum(T));
    return Binds ? T.spelling() : "(" + T.spelling() + ")";
  };
  const char Sign = Signs[llvm::find(Operations, Operation) - Operations];
  return Operand(*Left, false) + ' ' + Sign + ' ' + Operand(*Right, true);
}

void SizeTerm::forEachName(function_ref<void(const SizeTerm &)> Visit) const {
  if (Is == Kind::Name)
    Visit(*this);
  if (Is == Kind::Operation) {
    Left->forEachName(Visit);
    Right->forEachName(Visit);
  }
}

static std::string textOf(const TemplateArgument &Name) {
  const APValue &Characters = cast<TemplateParamObjectDecl>(Name.getAsDecl())
                                  ->getValue()
                                  .getStructField(0);
  std::string Text;
  for (unsigned K = 0; K < Characters.getArrayInitializedElts(); ++K)
    if (const int64_t C =
            Characters.getArrayInitializedElt(K).getInt().getExtValue())
      Text += static_cast<char>(C);
  return Text;
}

/// Finds the part of a tuple that holds element `Position`. The standard
/// libraries each keep it as the one field of a base whose first template
/// argument is the position.
static bool findTupleElement(const CXXRecordDecl &Class, size_t Position,
                             SmallVectorImpl<unsigned> &Path) {
  if (const auto *Instance = dyn_cast<ClassTemplateSpecializationDecl>(&Class))
    if (const TemplateArgument &First = Instance->getTemplateArgs()[0];
        First.getKind() == TemplateArgument::Integral && !Class.field_empty()) {
      const bool IsIt = First.getAsIntegral().getZExtValue() == Position;
      if (IsIt)
        Path.push_back(Class.getNumBases());
      return IsIt;
    }
  for (const auto [K, Part] : enumerate(partsOf(Class))) {
    Path.push_back(K);
    if (const CXXRecordDecl *Inner = Part->getAsCXXRecordDecl();
        Inner && findTupleElement(*Inner, Position, Path))
      return true;
    Path.pop_back();
  }
  return false;
}

/// Walks one type.
class TypeReader {
public:
  explicit TypeReader(WrittenTypes &Store) : Store(Store) {}

  std::vector<WrittenLeaf> Leaves;

  /// `InDeduced` says that an enclosing alias was given deduced sizes.
  void read(QualType T, bool InDeduced, const WrittenLeaf &At) {
    const Spelling Found = spellingOf(T, InDeduced);
    if (Found.IsDeduced)
      return;
    WrittenLeaf Leaf = At;
    if (readRefinement(Found, Leaf))
      return Leaves.push_back(Leaf);
    const CXXRecordDecl *Class = T->getAsCXXRecordDecl();
    if (!Class || !Class->hasDefinition() || Class->isLambda())
      return;
    if (!isLibrary(*Class))
      return readMembers(*Class, At);
    if (!Found.Template)
      return;
    if (isOurArray(T) || isOurClass(T, "Ix"))
      readShape(T, Found, Leaf);
    else if (isStdClass(T, "pair") || isStdClass(T, "tuple"))
      readTuple(T, Found, At);
  }

private:
  struct Spelling {
    const TemplateSpecializationType *Template = nullptr;
    bool IsDeduced = false;
    bool InDeduced = false;
    Refinement::Kind Says = Refinement::Kind::None;
  };

  static bool isAlias(const Decl *D) {
    return isa_and_nonnull<TypeAliasTemplateDecl, TypeAliasDecl>(D);
  }

  static bool isDeduced(const Stmt *S, bool InDeduced) {
    if (const auto *Given = dyn_cast<SubstNonTypeTemplateParmExpr>(S))
      return Given->getType()->isRecordType() &&
             (InDeduced || !isAlias(Given->getAssociatedDecl()));
    return any_of(S->children(), [&](const Stmt *Child) {
      return Child && isDeduced(Child, InDeduced);
    });
  }

  static bool isDeduced(const TemplateArgument &Argument, bool InDeduced) {
    return Argument.getKind() == TemplateArgument::Expression &&
           isDeduced(Argument.getAsExpr(), InDeduced);
  }

  static bool isOurAlias(const NamedDecl *D, StringRef Name) {
    return D && identifierOf(*D) == Name && isOurs(*D);
  }

  /// Looks through aliases for a class template or a refinement, as it was
  /// spelt.
  static Spelling spellingOf(QualType T, bool InDeduced) {
    for (const clang::Type *Sugar = T.getTypePtr();;) {
      const auto *Given = dyn_cast<SubstTemplateTypeParmType>(Sugar);
      if (isa<DeducedType, DecltypeType, TypeOfExprType>(Sugar) ||
          (Given && !isAlias(Given->getAssociatedDecl())))
        return {.IsDeduced = true};
      if (const auto *Alias = dyn_cast<TypedefType>(Sugar);
          Alias && isOurAlias(Alias->getDecl(), "Nat"))
        return {.Says = Refinement::Kind::Natural};
      if (const auto *Template = dyn_cast<TemplateSpecializationType>(Sugar)) {
        const TemplateDecl *Named =
            Template->getTemplateName().getAsTemplateDecl();
        if (isOurAlias(Named, "Fin"))
          return {Template, false, InDeduced, Refinement::Kind::Below};
        if (isOurAlias(Named, "Is"))
          return {Template, false, InDeduced, Refinement::Kind::Equal};
        if (!Template->isTypeAlias())
          return {Template, false, InDeduced};
        InDeduced = any_of(Template->template_arguments(),
                           [&](auto &A) { return isDeduced(A, InDeduced); });
      }
      const clang::Type *Next =
          Sugar->getLocallyUnqualifiedSingleStepDesugaredType().getTypePtr();
      if (Next == Sugar)
        return {};
      Sugar = Next;
    }
  }

  const SizeTerm *save(SizeTerm Term) {
    return &Store.Terms.emplace_back(std::move(Term));
  }

  const SizeTerm *term(QualType T, const APValue &V) {
    using Kind = SizeTerm::Kind;
    if (V.isInt())
      return save({.Is = Kind::Constant, .Constant = V.getInt().getExtValue()});
    if (isOurClass(T, "Size") || isOurClass(T, "Sizes"))
      return save({.Is = Kind::Name,
                   .IsRun = isOurClass(T, "Sizes"),
                   .Name = textOf(argumentsOf(T)[0])});
    if (!isOurClass(T, "SizeExpr")) {
      const CXXRecordDecl *Class = T->getAsCXXRecordDecl();
      return save({.IsRun = Class && identifierOf(*Class) == "Dyns"});
    }
    const ArrayRef<TemplateArgument> Arguments = argumentsOf(T);
    const SizeTerm *Left = term(Arguments[1].getAsType(), V.getStructField(0));
    const SizeTerm *Right = term(Arguments[2].getAsType(), V.getStructField(1));
    const auto Sign =
        static_cast<char>(Arguments[0].getAsIntegral().getExtValue());
    return save({.Is = Kind::Operation,
                 .IsRun = Left->IsRun || Right->IsRun,
                 .Operation = Operations[Signs.find(Sign)],
                 .Left = Left,
                 .Right = Right});
  }

  const SizeTerm *term(const TemplateArgument &Canonical, bool IsSpelt) {
    if (Canonical.getKind() == TemplateArgument::Integral)
      return term(Canonical.getIntegralType(),
                  APValue(Canonical.getAsIntegral()));
    const auto *Size =
        Canonical.getKind() == TemplateArgument::Declaration
            ? dyn_cast<TemplateParamObjectDecl>(Canonical.getAsDecl())
            : nullptr;
    if (!Size)
      return save({});
    const SizeTerm *Term = term(Size->getType(), Size->getValue());
    return IsSpelt ? Term : save({.IsRun = Term->IsRun});
  }

  /// Whether argument `Position` of a template was spelt rather than deduced.
  static bool isSpelt(const Spelling &In, size_t Position) {
    const ArrayRef<TemplateArgument> All = In.Template->template_arguments();
    return Position < All.size() &&
           All[Position].getKind() == TemplateArgument::Expression &&
           !isDeduced(All[Position], In.InDeduced);
  }

  bool readRefinement(const Spelling &Found, WrittenLeaf &Leaf) {
    if (Found.Says == Refinement::Kind::None)
      return false;
    if (Found.Template) {
      if (!isSpelt(Found, 0))
        return false;
      const Expr *Bound = Found.Template->template_arguments()[0].getAsExpr();
      Expr::EvalResult Size;
      if (!Bound->EvaluateAsRValue(Size, Store.AST))
        return false;
      const SizeTerm *Term = term(Bound->getType(), Size.Val);
      if (Term->Is == SizeTerm::Kind::Unnamed || Term->IsRun)
        return false;
      Leaf.Bound = Term;
    }
    Leaf.Says = Found.Says;
    return true;
  }

  void readShape(QualType T, const Spelling &Found, WrittenLeaf &Leaf) {
    const bool IsArray = isOurArray(T);
    Leaf.Is = IsArray ? WrittenLeaf::Kind::Array : WrittenLeaf::Kind::Index;
    if (IsArray)
      readRefinement(
          spellingOf(Found.Template->template_arguments()[0].getAsType(),
                     Found.InDeduced),
          Leaf);
    size_t Position = IsArray ? 1 : 0;
    for (const TemplateArgument &Extent : argumentsOf(T).back().pack_elements())
      Leaf.Extents.push_back(term(Extent, isSpelt(Found, Position++)));
    Leaves.push_back(Leaf);
  }

  void readTuple(QualType T, const Spelling &Found, const WrittenLeaf &At) {
    const CXXRecordDecl &Class = *T->getAsCXXRecordDecl();
    for (const auto [K, Argument] :
         enumerate(Found.Template->template_arguments())) {
      WrittenLeaf Element = At;
      if (isStdClass(T, "pair")) {
        Element.Path.push_back(Class.getNumBases() + K);
        Element.Member += K == 0 ? ".first" : ".second";
      } else if (findTupleElement(Class, K, Element.Path)) {
        Element.Member += "[" + std::to_string(K) + "]";
      } else {
        continue;
      }
      if (Argument.getKind() == TemplateArgument::Type)
        read(Argument.getAsType(), Found.InDeduced, Element);
    }
  }

  void readMembers(const CXXRecordDecl &Class, const WrittenLeaf &At) {
    unsigned Position = 0;
    const auto Read = [&](QualType T, StringRef Name) {
      WrittenLeaf Part = At;
      Part.Path.push_back(Position++);
      Part.Member += Name.empty() ? "" : "." + Name.str();
      read(T, false, Part);
    };
    for (const CXXBaseSpecifier &Base : Class.bases())
      Read(Base.getType(), {});
    for (const FieldDecl *Field : Class.fields())
      Read(Field->getType(), identifierOf(*Field));
  }

  WrittenTypes &Store;
};

ArrayRef<WrittenLeaf> WrittenTypes::of(QualType T) {
  // `getNonReferenceType` would also strip an `auto` that deduced a reference.
  if (const auto *Reference = dyn_cast<ReferenceType>(T.getTypePtr()))
    T = Reference->getPointeeTypeAsWritten();
  if (!T->isRecordType() && !T->isSignedIntegerType())
    return {};
  const auto [It, IsNew] = Known.try_emplace(T.getTypePtr());
  if (IsNew) {
    TypeReader Reader(*this);
    Reader.read(T, false, {});
    It->second = std::move(Reader.Leaves);
  }
  return It->second;
}

} // namespace arx::reflection
