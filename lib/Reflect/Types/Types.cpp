// Classifies C++ types and declarations.

#include "Reflect/Types/Types.h"
#include "Reflect/Reflect.h"
#include "clang/AST/Attr.h"
#include "clang/Basic/SourceManager.h"

using namespace clang;

bool arx::hasMark(const FunctionDecl &F, StringRef Mark) {
  const auto Marks = [&](const FunctionDecl *D) {
    return any_of(D->specific_attrs<AnnotateAttr>(),
                  [&](auto *A) { return A->getAnnotation() == Mark; });
  };
  const FunctionDecl *Pattern =
      F.getTemplateInstantiationPattern(/*ForDefinition=*/false);
  return any_of(F.redecls(), Marks) ||
         (Pattern && any_of(Pattern->redecls(), Marks));
}

namespace arx::reflection {

static StringRef outermostNamespace(const Decl &D) {
  StringRef Name;
  for (const DeclContext *C = D.getDeclContext(); C; C = C->getParent())
    if (const auto *Namespace = dyn_cast<NamespaceDecl>(C))
      Name = identifierOf(*Namespace);
  return Name;
}

SmallVector<QualType, 4> partsOf(const CXXRecordDecl &Class) {
  SmallVector<QualType, 4> Parts;
  for (const CXXBaseSpecifier &Base : Class.bases())
    Parts.push_back(Base.getType());
  for (const FieldDecl *Field : Class.fields())
    Parts.push_back(Field->getType());
  return Parts;
}

unsigned positionOfBase(const CXXRecordDecl &Class, QualType Base) {
  const auto IsIt = [&](const CXXBaseSpecifier &One) {
    return ASTContext::hasSameUnqualifiedType(One.getType(), Base);
  };
  return find_if(Class.bases(), IsIt) - Class.bases_begin();
}

const FunctionDecl *calleeOf(const Stmt *S) {
  const auto *Call = dyn_cast_or_null<CallExpr>(S);
  return Call ? Call->getDirectCallee() : nullptr;
}

const Stmt *findNode(const Stmt *S, StmtTest Wanted) {
  if (!S || Wanted(*S))
    return S;
  for (const Stmt *Child : S->children())
    if (const Stmt *Found = findNode(Child, Wanted))
      return Found;
  return nullptr;
}

std::string displayName(const FunctionDecl &F) {
  if (isLambdaCallOperator(&F))
    return "lambda";
  std::string Name = F.getNameAsString();
  const auto *Method = dyn_cast<CXXMethodDecl>(&F);
  if (outermostNamespace(F) != "std")
    return Name;
  if (Method && !isa<CXXConstructorDecl>(Method))
    Name = Method->getParent()->getNameAsString() + "::" + Name;
  return "std::" + Name;
}

bool isOurs(const Decl &D) { return outermostNamespace(D) == "arx"; }

bool isInSystemHeader(const Decl &D) {
  return D.getASTContext().getSourceManager().isInSystemHeader(D.getLocation());
}

bool isLibrary(const Decl &D) {
  const StringRef Name = outermostNamespace(D);
  if (const auto *F = dyn_cast<FunctionDecl>(&D);
      F && Name == "std" &&
      F->getTemplateSpecializationKind() == TSK_ExplicitSpecialization)
    return isInSystemHeader(*F->getMostRecentDecl());
  return Name == "arx" || Name == "std" || Name == "__gnu_cxx";
}

bool isInOurNamespace(const Decl &D, StringRef Name) {
  const auto *Namespace = dyn_cast<NamespaceDecl>(D.getDeclContext());
  return Namespace && identifierOf(*Namespace) == Name && isOurs(D);
}

bool isOurClass(QualType T, StringRef Name) {
  const auto *Class = dyn_cast_or_null<ClassTemplateSpecializationDecl>(
      T->getAsCXXRecordDecl());
  return Class && identifierOf(*Class) == Name && isOurs(*Class);
}

bool isStdClass(QualType T, StringRef Name) {
  const CXXRecordDecl *Class = T->getAsCXXRecordDecl();
  return Class && identifierOf(*Class) == Name && Class->isInStdNamespace();
}

ArrayRef<TemplateArgument> argumentsOf(QualType T) {
  const CXXRecordDecl *Class = T->getAsCXXRecordDecl();
  return cast<ClassTemplateSpecializationDecl>(Class)
      ->getTemplateArgs()
      .asArray();
}

static int integerArgument(QualType T, unsigned Position) {
  return static_cast<int>(
      argumentsOf(T)[Position].getAsIntegral().getExtValue());
}

std::optional<Scalar> scalarOf(const ASTContext &AST, QualType T) {
  if (const EnumDecl *Enum = T->getAsEnumDecl())
    T = Enum->getIntegerType();
  if (T->isBooleanType())
    return Scalar::Bool;
  if (T->isSpecificBuiltinType(BuiltinType::Float))
    return Scalar::F32;
  if (T->isSpecificBuiltinType(BuiltinType::Double))
    return Scalar::F64;
  if (T->isBuiltinType() && T->isIntegerType())
    for (const auto [K, Row] : enumerate(ScalarTable))
      if (Row.Of == (T->isSignedIntegerType() ? ScalarInfo::Signed
                                              : ScalarInfo::Unsigned) &&
          Row.Bytes == AST.getTypeSizeInChars(T).getQuantity())
        return static_cast<Scalar>(K);
  return std::nullopt;
}

std::optional<MemoryType> memoryOf(const ASTContext &AST, QualType T) {
  if (!isOurClass(T, "Memory"))
    return std::nullopt;
  const auto Element = scalarOf(AST, argumentsOf(T)[0].getAsType());
  if (!Element)
    return std::nullopt;
  return MemoryType{Type::array(*Element, integerArgument(T, 1)),
                    static_cast<Hold>(integerArgument(T, 2))};
}

std::optional<TableType> tableOf(const ASTContext &AST, QualType T) {
  SmallVector<int64_t, 2> Extents;
  while (const ConstantArrayType *Array = AST.getAsConstantArrayType(T)) {
    Extents.push_back(Array->getSExtSize());
    T = Array->getElementType();
  }
  const std::optional<Scalar> Element = scalarOf(AST, T);
  if (Extents.empty() || !Element)
    return std::nullopt;
  return TableType{*Element, Extents};
}

int vecLengthOf(QualType T) {
  return isOurClass(T, "Vec") ? integerArgument(T, 0) : AnyRank;
}

/// Each element of such an array is an object of its own in the evaluator.
constexpr uint64_t MaxRecordsInArray = 256;

static StringRef whyUnsupportedClass(const CXXRecordDecl &Class) {
  if (!Class.hasDefinition())
    return "is incomplete";
  if (Class.isUnion())
    return "is a union";
  if (Class.isDynamicClass())
    return "has virtual functions or bases, so its calls cannot be followed; "
           "use a template or a lambda";
  if (const CXXDestructorDecl *Destructor = Class.getDestructor();
      Destructor && Destructor->isUserProvided() && !Destructor->isDefaulted())
    return "has a destructor of its own; keep elements in an arx::Array or "
           "arx::View, and functions in a lambda";
  if (any_of(Class.fields(), [](auto *F) { return F->isBitField(); }))
    return "has a bit-field";
  return {};
}

/// Why no object of type `T` can be made; empty if one can.
static StringRef whyUnsupported(const ASTContext &AST, QualType T) {
  if (T.isVolatileQualified())
    return "is volatile";
  if (scalarOf(AST, T) || memoryOf(AST, T) || T->isReferenceType() ||
      T->isPointerType() || T->isNullPtrType())
    return {};
  if (const CXXRecordDecl *Class = T->getAsCXXRecordDecl())
    return whyUnsupportedClass(*Class);
  if (const ConstantArrayType *Array = AST.getAsConstantArrayType(T))
    return tableOf(AST, T) || Array->getZExtSize() <= MaxRecordsInArray
               ? StringRef()
               : "has over 256 elements that are not numbers; use an array "
                 "for each member";
  if (T->isArrayType())
    return "has no constant size; use an arx::Array";
  return "is not an integer of up to 64 bits, a float, a double, or a struct "
         "of them";
}

std::string describeUnsupported(const ASTContext &AST, QualType Whole,
                                QualType T) {
  return "'" + Whole.getAsString(AST.getPrintingPolicy()) + "', which " +
         (Whole == T ? "" : "has a part that ") + whyUnsupported(AST, T).str();
}

Form formOf(const ASTContext &AST, QualType T) {
  if (!whyUnsupported(AST, T).empty())
    return Form::Unsupported;
  if (scalarOf(AST, T))
    return Form::Number;
  if (isOurClass(T, "Vec"))
    return Form::Vec;
  if (const std::optional<MemoryType> Memory = memoryOf(AST, T))
    return Memory->Held == Hold::Owned ? Form::Owned : Form::Pointer;
  if (T->isArrayType())
    return tableOf(AST, T) ? Form::Owned : Form::Record;
  return T->isRecordType() && !isStdClass(T, "initializer_list")
             ? Form::Record
             : Form::Pointer;
}

static bool isInterposable(const ValueDecl &D) {
  const ASTContext &AST = D.getASTContext();
  if (!AST.getLangOpts().SemanticInterposition ||
      D.getVisibility() != DefaultVisibility)
    return false;
  if (const auto *F = dyn_cast<FunctionDecl>(&D))
    return AST.GetGVALinkageForFunction(F) == GVA_StrongExternal;
  // Clang puts the value of a constant expression in its place regardless.
  const auto &Variable = cast<VarDecl>(D);
  return !Variable.isUsableInConstantExpressions(AST) &&
         AST.GetGVALinkageForVariable(&Variable) == GVA_StrongExternal;
}

std::optional<Replaceable> whyReplaceable(const ValueDecl &D) {
  if (D.isWeak())
    return Replaceable{"is weak, so the linker may replace it",
                       "drop 'weak', or pass the value in"};
  // Clones share one body.
  if (const auto *F = dyn_cast<FunctionDecl>(&D);
      F && F->isMultiVersion() && !F->isTargetClonesMultiVersion())
    return Replaceable{"has a version for each 'target' or processor, chosen "
                       "when the program is loaded",
                       "give it one body, or pass the value in"};
  if (isInterposable(D))
    return Replaceable{"the loader may replace under -fsemantic-interposition",
                       "make it static, inline or hidden"};
  return std::nullopt;
}

} // namespace arx::reflection
