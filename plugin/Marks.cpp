// Registers the attributes, and checks what they are put on.

#include "Marks.h"
#include "Reflect/Reflect.h"
#include "Reporter.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/ASTLambda.h"
#include "clang/AST/Attr.h"
#include "clang/AST/StmtCXX.h"
#include "clang/Basic/ParsedAttrInfo.h"
#include "clang/Basic/SourceManager.h"
#include "clang/Lex/Lexer.h"
#include "clang/Sema/ParsedAttr.h"
#include "llvm/ADT/SmallPtrSet.h"

using namespace clang;

namespace arx {

static constexpr llvm::StringLiteral ListName = "__arx_marked";

static DeclContext::lookup_result lookUp(ASTContext &Context, StringRef Name) {
  return Context.getTranslationUnitDecl()->lookup(&Context.Idents.get(Name));
}

/// This translation unit's part of the list.
static Decl &ownList(ASTContext &Context) {
  for (Decl *List : lookUp(Context, ListName))
    if (!List->isFromASTFile())
      return *List;
  Decl *List = Context.buildImplicitTypedef(Context.VoidTy, ListName);
  Context.getTranslationUnitDecl()->addDecl(List);
  return *List;
}

void startMarkedList(ASTContext &Context) { ownList(Context); }

static void addToList(FunctionDecl &F, StringRef Mark) {
  ASTContext &Context = F.getASTContext();
  Expr *Reference = new (Context)
      DeclRefExpr(Context, &F, /*RefersToEnclosingVariableOrCapture=*/false,
                  F.getType(), VK_LValue, F.getLocation());
  ownList(Context).addAttr(
      AnnotateAttr::CreateImplicit(Context, Mark, &Reference, 1));
}

static SmallVector<std::pair<FunctionDecl *, StringRef>>
readList(ASTContext &Context) {
  SmallVector<std::pair<FunctionDecl *, StringRef>> Items;
  for (Decl *List : lookUp(Context, ListName))
    for (const auto *Item : List->specific_attrs<AnnotateAttr>())
      Items.emplace_back(
          cast<FunctionDecl>(cast<DeclRefExpr>(*Item->args_begin())->getDecl()),
          Item->getAnnotation());
  return Items;
}

static void attach(FunctionDecl &F, StringRef Mark) {
  F.addAttr(AnnotateAttr::CreateImplicit(F.getASTContext(), Mark, nullptr, 0));
}

void listIfMarked(FunctionDecl &F) {
  for (StringRef Mark : {ExtractMark, RewriteMark})
    if (hasMark(F, Mark))
      addToList(F, Mark);
}

bool isEntry(const FunctionDecl &F) {
  return hasMark(F, ExtractMark) ||
         any_of(readList(F.getASTContext()), [&](const auto &Item) {
           return declaresSameEntity(Item.first, &F) &&
                  Item.second == ExtractMark;
         });
}

bool marksWereLost(ASTContext &Context) {
  auto IsImported = [](const Decl *D) {
    return D->getCanonicalDecl()->isFromASTFile() && !D->hasOwningModule();
  };
  return Context.getExternalSource() &&
         llvm::any_of(lookUp(Context, "arx"), IsImported) &&
         llvm::none_of(lookUp(Context, ListName), IsImported);
}

static void refuse(ASTContext &Context, SourceLocation Where,
                   const Twine &Message) {
  reportError(Context.getDiagnostics(), Where, Tag::Unsupported, Message);
}

/// What `D` is, if no mark can go on it.
static StringRef unmarkableKind(const Decl &D) {
  const auto *F = dyn_cast<FunctionDecl>(&D);
  if (!F || isa<CXXDeductionGuideDecl>(F))
    return "anything but a function";
  if (isa<CXXConstructorDecl>(F))
    return "a constructor";
  if (isa<CXXDestructorDecl>(F))
    return "a destructor";
  if (isLambdaCallOperator(F))
    return "a lambda";
  if (F->isVariadic())
    return "a function with a '...' parameter";
  return {};
}

/// Clang skips the arguments of a plugin's attribute without a word.
static bool hasArguments(const ParsedAttr &A, const ASTContext &Context) {
  const SourceManager &Sources = Context.getSourceManager();
  std::optional<Token> Next =
      Lexer::findNextToken(Sources.getSpellingLoc(A.getRange().getEnd()),
                           Sources, Context.getLangOpts());
  return A.getNumArgs() != 0 || (Next && Next->is(tok::l_paren));
}

namespace {

constexpr auto Standard = AttributeCommonInfo::AS_CXX11;
constexpr ParsedAttrInfo::Spelling MarkSpellings[] = {
    {Standard, ExtractMark.data()},
    {Standard, OpaqueMark.data()},
    {Standard, ExternalMark.data()},
    {Standard, RewriteMark.data()},
    {Standard, AssumedMark.data()},
    // `__has_cpp_attribute(arx::extract)` asks plugins without the scope.
    {Standard, "extract"},
};

struct MarkAttribute : ParsedAttrInfo {
  MarkAttribute() {
    Spellings = MarkSpellings;
    HasCustomParsing = true;
  }

  bool acceptsLangOpts(const LangOptions &Language) const override {
    return Language.CPlusPlus;
  }

  AttrHandling handleDeclAttribute(Sema &, Decl *D,
                                   const ParsedAttr &A) const override {
    ASTContext &Context = D->getASTContext();
    std::string Mark = A.getNormalizedFullName();
    if (!A.hasScope()) {
      refuse(Context, A.getLoc(), "this attribute is spelt 'arx::extract'");
      return AttributeNotApplied;
    }
    if (StringRef Kind = unmarkableKind(*D); !Kind.empty()) {
      refuse(Context, A.getLoc(), "'" + Mark + "' cannot be put on " + Kind);
      return AttributeNotApplied;
    }
    if (hasArguments(A, Context)) {
      refuse(Context, A.getLoc(), "'" + Mark + "' takes no arguments");
      return AttributeNotApplied;
    }
    auto &F = cast<FunctionDecl>(*D);
    addToList(F, Mark);
    if (F.isTemplated())
      attach(F, Mark);
    return AttributeApplied;
  }
};

} // namespace

static ParsedAttrInfoRegistry::Add<MarkAttribute> Registration("arx", "");

/// Why the marks of the declaration `F` cannot be honoured, if they cannot.
static std::string faultInMarks(const FunctionDecl &F) {
  const std::pair<StringRef, StringRef> Conflicts[] = {
      {ExtractMark, ExternalMark}, {OpaqueMark, ExternalMark},
      {ExtractMark, RewriteMark},  {OpaqueMark, RewriteMark},
      {ExternalMark, RewriteMark},
  };
  for (auto [One, Other] : Conflicts)
    if (hasMark(F, One) && hasMark(F, Other))
      return ("a function cannot be both '" + One + "' and '" + Other + "'")
          .str();
  if (hasMark(F, AssumedMark) && !hasMark(F, RewriteMark))
    return "'arx::assumed' can only be put on an 'arx::rewrite' rule";

  const FunctionDecl *Definition = F.getDefinition();
  if (!Definition || hasMark(F, ExternalMark))
    return {};
  if (Definition->isDefaulted())
    return "a defaulted function cannot be marked; write out its body";
  if (isa_and_nonnull<CoroutineBodyStmt>(Definition->getBody()))
    return "a coroutine cannot be marked";
  return {};
}

static bool followsDefinition(const FunctionDecl &F) {
  for (const FunctionDecl *D = F.getPreviousDecl(); D; D = D->getPreviousDecl())
    if (D->doesThisDeclarationHaveABody())
      return true;
  return false;
}

static bool hasInstance(const FunctionDecl &Template,
                        ArrayRef<FunctionDecl *> Among) {
  return any_of(Among, [&](const FunctionDecl *F) {
    return declaresSameEntity(
        F->getTemplateInstantiationPattern(/*ForDefinition=*/false), &Template);
  });
}

MarkedFunctions markedFunctions(ASTContext &Context) {
  llvm::SmallPtrSet<const Decl *, 4> Refused;
  auto RefuseOnce = [&](const FunctionDecl &F, StringRef Fault) {
    if (Refused.insert(F.getCanonicalDecl()).second)
      refuse(Context, F.getLocation(), Fault);
  };

  auto Items = readList(Context);
  llvm::DenseSet<std::pair<const Decl *, StringRef>> InTime;
  for (auto [F, Mark] : Items) {
    if (!hasMark(*F, Mark))
      attach(*F, Mark);
    if (!followsDefinition(*F))
      InTime.insert({F->getCanonicalDecl(), Mark});
  }

  llvm::SetVector<FunctionDecl *> Found;
  for (auto [F, Mark] : Items) {
    if (!InTime.contains({F->getCanonicalDecl(), Mark}))
      RefuseOnce(*F, "a function must be marked before or where it is defined");
    if (std::string Fault = faultInMarks(*F); !Fault.empty())
      RefuseOnce(*F, Fault);
    FunctionDecl *Definition = F->getDefinition();
    if (Definition && !Definition->isDependentContext() &&
        Definition->getBody())
      Found.insert(Definition);
  }

  auto Definitions = Found.takeVector();
  sort(Definitions, [&](const Decl *A, const Decl *B) {
    // Instances of one template are in the order in which they were made.
    if (A->getLocation() == B->getLocation())
      return A->getID() < B->getID();
    return Context.getSourceManager().isBeforeInTranslationUnit(
        A->getLocation(), B->getLocation());
  });
  MarkedFunctions Marked;
  for (FunctionDecl *F : Definitions) {
    if (Refused.contains(F->getCanonicalDecl()))
      continue;
    if (hasMark(*F, ExtractMark))
      Marked.Entries.push_back(F);
    else if (hasMark(*F, RewriteMark))
      Marked.Rules.push_back(F);
  }
  for (auto [F, Mark] : Items)
    if (Mark == RewriteMark && F->isTemplated() &&
        !hasInstance(*F, Marked.Rules))
      Marked.IdleRules.push_back(F);
  return Marked;
}

} // namespace arx
