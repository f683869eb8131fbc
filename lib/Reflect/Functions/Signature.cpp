// Flattens the parameters and result of a C++ function into those of Core.

#include "Reflect/Context.h"
#include "clang/AST/RecordLayout.h"

using namespace clang;

namespace arx::reflection {

SmallVector<QualType, 4> argumentTypes(const FunctionDecl &F) {
  SmallVector<QualType, 4> Types;
  if (const auto *Method = dyn_cast<CXXMethodDecl>(&F);
      Method && Method->isImplicitObjectMemberFunction())
    Types.push_back(F.getASTContext().getLValueReferenceType(
        Method->getFunctionObjectParameterType()));
  for (const ParmVarDecl *Param : F.parameters())
    Types.push_back(Param->getType());
  return Types;
}

bool constrainsObject(const FunctionDecl &F) {
  return isa<CXXMethodDecl>(F) && !isa<CXXConstructorDecl>(F) &&
         !isLambdaCallOperator(&F) && !isLibrary(F) && !F.isImplicit() &&
         !F.isDefaulted();
}

/// Whether `Class` is a closure that cannot change what it captured by value.
/// Another argument may reach the state of one that can, as it may a member.
static bool isConstantClosure(const CXXRecordDecl &Class) {
  return Class.isLambda() && Class.getLambdaCallOperator()->isConst() &&
         !Class.hasMutableFields();
}

namespace {

/// Lists the leaves of one argument, or of the result.
struct Flattener {
  const ASTContext &AST;
  Emitter &B;
  Function::Role Role;
  QualType Whole;
  std::vector<Port> &Ports;

  /// How a part is reached.
  struct Access {
    Port At;
    bool IsConst = false;
    /// For the memory of a view: whether it is a Ref's.
    bool WritesThrough = false;
  };

  static std::string subject(const Access &A) {
    return A.At.argument() == Slot::ResultObject
               ? "the result"
               : "the parameter '" + A.At.Name + "'";
  }

  void refuse(const Access &A, const Twine &Reason) const {
    B.error(Tag::Unsupported,
            "cannot extract " + subject(A) + ", which " + Reason);
  }

  void visit(QualType T, Access A) const {
    A.IsConst |= AST.getBaseElementType(T).isConstQualified();
    switch (formOf(AST, T)) {
    case Form::Unsupported:
      return B.error(Tag::Unsupported, "cannot extract " + subject(A) +
                                           " of type " +
                                           describeUnsupported(AST, Whole, T));
    case Form::Number:
      A.At.Ty = Type::scalar(scalarOf(AST, T).value_or(Scalar::I64));
      break;
    case Form::Vec:
      A.At.Is = Port::Kind::Vec;
      A.At.Length = vecLengthOf(T);
      A.At.Ty = A.At.Length == AnyRank ? Type::vec() : Type::index();
      break;
    case Form::Owned:
      describeOwner(T, A);
      break;
    case Form::Pointer:
      return visitPointer(T, A);
    case Form::Record:
      return visitParts(T, A);
    }
    A.At.Assignable = A.At.ByReference && !A.IsConst;
    Ports.push_back(A.At);
  }

  void describeOwner(QualType T, Access &A) const {
    Parameter &Passed = A.At.Passed;
    A.At.Is = Port::Kind::Array;
    Passed.Writable = !A.IsConst && Role != Function::Role::External;
    Passed.Unshared = !A.At.ByReference;
    if (const std::optional<TableType> Table = tableOf(AST, T)) {
      A.At.Ty = Table->type();
      Passed.Source.Layout = Slot::Form::InPlace;
      Passed.Source.Extents = Table->Extents;
    } else if (const std::optional<MemoryType> Memory = memoryOf(AST, T)) {
      A.At.Ty = Memory->Array;
      A.At.Owns = true;
      Passed.Source.Layout = Slot::Form::Descriptor;
      if (Role == Function::Role::External && Passed.Unshared &&
          A.At.argument() != Slot::ResultObject)
        refuse(A, "an external function would own; take a View");
    }
  }

  void visitPointer(QualType T, Access A) const {
    if (A.At.argument() == Slot::ResultObject)
      return refuse(A, "borrows memory; return an Array or a number");
    if (const std::optional<MemoryType> Memory = memoryOf(AST, T)) {
      const bool IsStrided = Memory->Held == Hold::Strided;
      if (IsStrided && Memory->Array.isAnyRank())
        return refuse(A, "has strides but no fixed rank; name each axis");
      if (A.WritesThrough && Role == Function::Role::External)
        return refuse(A, "an external function may not write; return an Array");
      A.At.Is = Port::Kind::Array;
      A.At.Ty = Memory->Array;
      A.At.Borrows = true;
      A.At.Assignable = A.At.ByReference && !A.IsConst;
      A.At.Passed.Writable = A.WritesThrough;
      A.At.Passed.Source.Layout =
          IsStrided ? Slot::Form::Strided : Slot::Form::Descriptor;
      Ports.push_back(A.At);
      return;
    }
    const QualType To = T->getPointeeType();
    if (!To.isNull() && To->isFunctionType())
      return refuse(A, "is a function that is not known here; take a lambda in "
                       "an unmarked template instead");
    // Only a closure can hold `this`, and only Core calls an Internal function.
    if (Role != Function::Role::Internal || To.isNull() ||
        (T->isPointerType() && A.At.Name != "this"))
      return refuse(A, Twine(T->isReferenceType() ? "holds a reference"
                                                  : "is or holds a pointer") +
                           ", so its bounds are not known; take a View or a "
                           "Ref, which callers make from '{pointer, extent}'");
    A.At.Path.push_back(Port::Through);
    A.At.ByReference = true;
    A.At.InClosure = false;
    A.IsConst = false;
    visit(To, A);
  }

  void visitParts(QualType T, const Access &A) const {
    const auto Part = [&](size_t Position, CharUnits Offset) {
      Access Inner = A;
      Inner.At.Path.push_back(Position);
      Inner.At.Passed.Source.Offset += Offset.getQuantity();
      return Inner;
    };
    if (const ConstantArrayType *Array = AST.getAsConstantArrayType(T)) {
      const CharUnits Size = AST.getTypeSizeInChars(Array->getElementType());
      for (int64_t K = 0; K < Array->getSExtSize(); ++K) {
        Access Element = Part(K, Size * K);
        Element.At.Name += "[" + std::to_string(K) + "]";
        visit(Array->getElementType(), Element);
      }
      return;
    }

    const CXXRecordDecl *Class = T->getAsCXXRecordDecl();
    const ASTRecordLayout &Layout = AST.getASTRecordLayout(Class);
    auto Bases = to_vector(seq(Class->getNumBases()));
    // libstdc++ derives a tuple from its tail first, and then from its head.
    if (isStdClass(T, "_Tuple_impl"))
      std::reverse(Bases.begin(), Bases.end());
    for (const unsigned K : Bases) {
      const QualType Base = Class->bases_begin()[K].getType();
      Access Inner =
          Part(K, Layout.getBaseClassOffset(Base->getAsCXXRecordDecl()));
      Inner.WritesThrough |= isOurRef(T);
      visit(Base, Inner);
    }
    for (const FieldDecl *Field : Class->fields()) {
      const unsigned K = Field->getFieldIndex();
      Access Inner = Part(Bases.size() + K,
                          AST.toCharUnitsFromBits(
                              static_cast<int64_t>(Layout.getFieldOffset(K))));
      Inner.IsConst &= !Field->isMutable();
      Inner.At.InClosure |= isConstantClosure(*Class);
      Inner.At.Name = memberName(*Class, *Field, A.At.Name);
      visit(Field->getType(), Inner);
    }
  }

  /// An external function works on a copy of the bytes of its argument, whose
  /// ports start at `First`.
  void checkExternal(const Access &A, size_t First, const Stmt *Body,
                     const ParmVarDecl *Param) const {
    const CXXRecordDecl *Class =
        Param ? Param->getType()->getAsCXXRecordDecl() : nullptr;
    if (Class && Class->canPassInRegisters() &&
        Class->hasNonTrivialCopyConstructor() &&
        !Class->hasTrivialMoveConstructor())
      refuse(A, "is 'trivial_abi'; take it by a const reference");
    for (Port &One : drop_begin(Ports, First)) {
      One.LosesWrites = One.Assignable && mayWriteThrough(Body, Param);
      if (One.LosesWrites &&
          !(Param && Param->getType()->isRValueReferenceType()))
        refuse(A, "an external function may not write; make it const, and "
                  "return the new value");
    }
  }

  static std::string memberName(const CXXRecordDecl &Class,
                                const FieldDecl &Field, const std::string &Of) {
    if (Class.isLambda()) {
      const LambdaCapture *Capture = Class.getCapture(Field.getFieldIndex());
      return Capture->capturesVariable()
                 ? identifierOf(*Capture->getCapturedVar()).str()
                 : "this";
    }
    const StringRef Name = identifierOf(Field);
    if (isOurs(Class) || Name.starts_with("_M_") || Name.starts_with("__"))
      return Of;
    return Of == "this" ? Name.str() : Of + "." + Name.str();
  }
};

} // namespace

static Function::Role roleOf(const Program &P, const FunctionDecl &F) {
  if (hasMark(F, RewriteMark))
    return Function::Role::Rule;
  if (hasMark(F, ExternalMark))
    return Function::Role::External;
  return P.isEntry(F) ? Function::Role::Entry : Function::Role::Internal;
}

static void nameFunction(Module &M, const FunctionDecl &F, Function &Target) {
  const PrintingPolicy &Policy = F.getASTContext().getPrintingPolicy();
  Target.Name = M.save(displayName(F));
  SmallVector<const TemplateArgumentList *, 2> Lists{
      F.getTemplateSpecializationArgs()};
  for (const DeclContext *C = F.getParent(); C; C = C->getParent()) {
    if (const auto *Named = dyn_cast<NamedDecl>(C);
        Named && !identifierOf(*Named).empty())
      Target.Scopes.insert(Target.Scopes.begin(), identifierOf(*Named));
    if (const auto *Class = dyn_cast<ClassTemplateSpecializationDecl>(C))
      Lists.push_back(&Class->getTemplateArgs());
  }
  for (const TemplateArgumentList *List : llvm::reverse(Lists))
    for (const TemplateArgument &Argument :
         List ? List->asArray() : ArrayRef<TemplateArgument>()) {
      std::string Text;
      raw_string_ostream OS(Text);
      Argument.print(Policy, OS, /*IncludeType=*/false);
      Target.TemplateArguments.push_back(M.save(Text));
    }
}

/// Gives each port within a clause the part of its type that is about it.
static void findWritten(Program &P, const Clause &Typed, Signature &Out) {
  for (const WrittenLeaf &Written : P.Types.of(Typed.Written)) {
    SmallVector<unsigned, 4> Path = Typed.Path;
    Path.append(Written.Path);
    for (Port &One : Out.Params)
      if (One.argument() == Typed.Argument &&
          ArrayRef(One.Path).take_front(Path.size()).equals(Path))
        One.Written = &Written;
  }
}

/// How value `K` of a port is passed.
static Parameter partOf(const Port &One, size_t K) {
  Parameter Passed = One.Passed;
  Passed.Source.Offset += K * sizeof(int64_t);
  return Passed;
}

void declare(Context &Cx, const FunctionDecl &F) {
  Program &P = Cx.P;
  Emitter &B = Cx.B;
  Signature &Out = *Cx.Defining;
  Function &Target = *(Out.Target = P.M.newFunction());
  Target.Kind = roleOf(P, F);
  Target.AnyTypesAlias = P.Input.AnyTypesAlias;
  Target.Body = P.M.newBlock();
  nameFunction(P.M, F, Target);
  locate(Cx, F.getLocation());
  Target.Where = B.Where;
  if (F.isVariadic())
    B.error(Tag::Unsupported, "cannot extract a function that takes '...'");
  if (!F.getReturnType()->isVoidType())
    Flattener{P.AST, B, Target.Kind, F.getReturnType(), Out.Results}.visit(
        F.getReturnType(), {});

  const SmallVector<QualType, 4> Types = argumentTypes(F);
  const size_t Implicit = Types.size() - F.getNumParams();
  for (const auto [K, T] : enumerate(Types)) {
    const ParmVarDecl *Param =
        K < Implicit ? nullptr : F.getParamDecl(K - Implicit);
    if (Target.Kind == Function::Role::Rule && isFunctionVariable(T))
      continue;
    Port At{.Name = Param ? identifierOf(*Param).str() : "this",
            .ByReference = T->isReferenceType()};
    At.Passed.Source.Argument = K;
    locate(Cx, Param ? Param->getLocation() : F.getLocation());
    const QualType Whole = T.getNonReferenceType();
    const size_t First = Out.Params.size();
    const Flattener Leaves{P.AST, B, Target.Kind, Whole, Out.Params};
    Leaves.visit(Whole, {At});
    if (Param || constrainsObject(F))
      findWritten(P, {T, static_cast<unsigned>(K), {}, {}}, Out);
    if (Target.Kind == Function::Role::External)
      Leaves.checkExternal({At}, First, P.bodyOf(F), Param);
  }
  for (const Clause &Capture : Out.Captured)
    findWritten(P, Capture, Out);
  planSharing(P, F, Out);

  const auto AddResult = [&](const Port &One) {
    for (size_t K = 0; K < One.width(); ++K) {
      Target.ResultTypes.push_back(One.Ty);
      Target.ResultSlots.push_back(partOf(One, K).Source);
    }
  };
  for_each(Out.Results, AddResult);
  for (Port &One : Out.Params) {
    One.First = Target.Params.size();
    for (size_t K = 0; K < One.width(); ++K) {
      P.M.addParam(*Target.Body, One.Ty)->Name = P.M.save(
          One.isSpread() ? One.Name + "[" + std::to_string(K) + "]" : One.Name);
      Target.Params.push_back(partOf(One, K));
    }
    if (One.Replaced)
      AddResult(One);
  }
  const auto AddHidden = [&](Type Ty, const std::string &Name, Slot Source) {
    Value *Made = P.M.addParam(*Target.Body, Ty);
    Made->Name = P.M.save(Name);
    Target.Params.push_back({std::move(Source)});
    return Made;
  };
  for (const Port &One : Out.Params)
    if (One.Located)
      AddHidden(
          Type::index(), "&" + One.Name,
          {One.argument(), One.Passed.Source.Offset, Slot::Form::Address});
  for (auto &[Name, V] : Out.Names) {
    V = AddHidden(V->Ty, Name.str(), {});
    V->IsSizeName = true;
  }
  B.Where = Target.Where;
}

} // namespace arx::reflection
