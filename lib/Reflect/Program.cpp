// Extracts each function of the call graph once.

#include "Reflect/Program.h"
#include "Analysis/DataFlow.h"
#include "Reflect/Functions/Ports.h"

using namespace clang;

namespace arx::reflection {

const FunctionDecl &definitionOf(const FunctionDecl &F) {
  const FunctionDecl *Definition = F.getDefinition();
  return Definition ? *Definition : *F.getCanonicalDecl();
}

bool mayRun(Function &F, function_ref<bool(const Op &)> Wanted) {
  return any_of(reachableFrom(&F), [&](const Function *Reached) {
    return anyInside(Reached->Body->Ops, Wanted);
  });
}

Program::Program(ASTContext &AST, const ReflectInput &Input, Module &M,
                 Diagnostics &Diags)
    : AST(AST), Input(Input), M(M), Diags(Diags), Types(AST) {
  for (const FunctionDecl *F : Input.Entries)
    Entries.insert(&definitionOf(*F));
}

bool Program::learn(const FunctionDecl &F, size_t Port, Habit H) {
  const bool IsNews = Habits.insert({&F, Port, H}).second;
  MustRestart |= IsNews;
  // A new write may come before a read that was taken to be early.
  if (IsNews && (H == Habit::Assigned || H == Habit::Pinned))
    for (const auto &Known : to_vector(Habits))
      if (std::get<Habit>(Known) == Habit::ReadEarly)
        Habits.erase(Known);
  return IsNews;
}

const Stmt *Program::bodyOf(const FunctionDecl &F) const {
  const Stmt *Written = isLibrary(F) && !isEntry(F) ? nullptr : Input.BodyOf(F);
  return Written ? Written : F.getBody();
}

const Signature &Program::signatureOf(const FunctionDecl &F,
                                      const SizeNames &Around) {
  if (const auto *Known = Functions.find(&F); Known != Functions.end())
    return *Known->second;
  Signature &Made = *(Functions[&F] = std::make_unique<Signature>());
  takeNames(Types, F, Around, Made);
  define(*this, F, Made);
  return Made;
}

Function *Program::publisherOf(Type Array, const Site *Where) {
  for (Function *Known : Publishers)
    if (Known->Body->Params.back()->Ty == Array)
      return Known;
  Function *Made = Publishers.emplace_back(M.newFunction());
  Made->Kind = Function::Role::External;
  Made->Publishes = true;
  Made->Name = "publish";
  Made->Where = Where;
  Made->Body = M.newBlock({Type::index(), Type::index(), Array, Array});
  Made->Params = {{}, {}, {}, {.Source = {}, .Writable = true}};
  Made->ResultTypes = {Type::index()};
  Made->ResultSlots = {{}};
  return Made;
}

void Program::extract(const FunctionDecl &F) {
  const size_t Before = Functions.size();
  signatureOf(F);
  while (std::exchange(MustRestart, false)) {
    while (Functions.size() > Before)
      Functions.pop_back();
    signatureOf(F);
  }
}

std::vector<Reflected> Program::finish() {
  DenseMap<const Function *, SmallVector<const Function *, 2>> Callers;
  SetVector<const Function *> Broken;
  for (const auto &[Source, Made] : Functions) {
    // Only now is the body of each callee complete.
    for (const Op *Call : Made->AddedCalls)
      if (!Made->Failed && mayRun(*Call->Callee, isUsersCheck)) {
        Diags.error(Tag::Rewrite, Call->Where,
                    ("rule '" + Made->Target->Name + "' adds a call to '" +
                     Call->Callee->Name +
                     "', which may fail a check; make that an 'expects', or "
                     "mark the rule [[arx::assumed]]")
                        .str());
        Made->Failed = true;
      }
    if (Made->Failed) {
      Broken.insert(Made->Target);
      continue;
    }
    walk(*Made->Target->Body, [&, Caller = Made->Target](const Op &O) {
      if (O.Callee || O.Rule)
        Callers[O.Callee ? O.Callee : O.Rule].push_back(Caller);
    });
  }
  for (size_t K = 0; K < Broken.size(); ++K)
    Broken.insert_range(Callers[Broken[K]]);

  std::vector<Reflected> Linked;
  for (const auto &[Source, Made] : Functions) {
    Function *Target = Made->Target;
    if (Broken.contains(Target))
      continue;
    M.Functions.push_back(Target);
    if (Target->Kind == Function::Role::Entry ||
        Target->Kind == Function::Role::External)
      Linked.push_back({Source, Target});
  }
  append_range(M.Functions, Publishers);
  return Linked;
}

} // namespace arx::reflection

std::vector<arx::Reflected> arx::reflect(ASTContext &Context,
                                         const ReflectInput &Input, Module &M,
                                         Diagnostics &Diags) {
  reflection::Program P(Context, Input, M, Diags);
  for (const auto Marked : {Input.Rules, Input.Entries})
    for (const FunctionDecl *F : Marked)
      P.extract(reflection::definitionOf(*F));
  return P.finish();
}
