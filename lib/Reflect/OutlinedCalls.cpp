// A call that stays a call: what the caller passes, proves and learns.

#include "Reflect/Evaluator.h"

using namespace clang;

namespace arx::reflection {

/// A callee that writes to an array of Fin must be held to the same bound.
void Evaluator::checkRefinedArguments(const Call &C, ValueRange Written,
                                      const Bounds &Kept) {
  for (Value *Array : Written) {
    const Refinement Own = B.Refined.lookup(rootOf(Array));
    if (!Own)
      continue;
    const auto *Found = llvm::find_if(
        Kept, [&](auto &Entry) { return Entry.first == rootOf(Array); });
    const auto Times = [&](const auto &All) {
      return llvm::count_if(
          All, [&](Value *V) { return rootOf(V) == rootOf(Array); });
    };
    if (Found == Kept.end() || Found->second.Says != Own.Says ||
        Times(Written) > 1)
      return refuse("a call in which '" + displayName(C.Callee) +
                        "' may store any integer in an array of '" +
                        Own.Spelling + "'",
                    "give its parameter that element type");
    if (Own.Bound)
      B.claim({Mode::Prove, Tag::Bounds,
               "the bound that '" + displayName(C.Callee) + "' keeps"},
              B.eq(Found->second.Bound, Own.Bound),
              "that of '" + Own.Spelling + "'");
  }
}

/// Whether two places may be one object, or elements of one array.
static bool mayCoincide(const Place &A, const Place &B) {
  if (A.Is == Place::Kind::Choice)
    return mayCoincide(*A.Then, B) || mayCoincide(*A.Else, B);
  if (B.Is == Place::Kind::Choice)
    return mayCoincide(B, A);
  return A.Of ? A.Of == B.Of
              : A.Root && B.Root && rootOf(A.Root) == rootOf(B.Root);
}

/// Refuses a call in which one argument would miss a change made through
/// another.
void Evaluator::checkSharedArguments(const Call &C, const Signature &Callee,
                                     ArrayRef<const Place *> Leaves) {
  for (const auto [Changed, Writer] : llvm::zip(Leaves, Callee.Params)) {
    if (!Writer.Passed.Writable || Writer.Passed.Unshared)
      continue;
    const bool IsElements = Writer.Is == Port::Kind::Array && !Writer.Replaced;
    const Place *Target = IsElements ? regionOf(Changed) : Changed;
    for (const auto [Seen, Reader] : llvm::zip(Leaves, Callee.Params)) {
      if (&Reader == &Writer || !Reader.ByReference ||
          !mayCoincide(*Target, *Seen))
        continue;
      // Cells that are elements, or are the very same variable, share memory.
      if (Reader.Is != Port::Kind::Cell ||
          (*Target != *Seen && Seen->Is != Place::Kind::Region) ||
          Seen->Is == Place::Kind::Choice)
        refuse("a call in which '" + displayName(C.Callee) + "' may change '" +
                   Reader.Name + "' through '" + Writer.Name + "'",
               "pass a copy");
    }
  }
}

Evaluator::Passing Evaluator::passArguments(const Call &C,
                                            const Signature &Callee) {
  Arguments Leaves;
  for (const Port &At : Callee.Params)
    Leaves.push_back(
        mapChoice(placeAt(C.Given[At.argument()], At), [](const Place &Leaf) {
          return Leaf.Is == Place::Kind::Whole && Leaf.Of->Home ? Leaf.Of->Home
                                                                : &Leaf;
        }));
  checkSharedArguments(C, Callee, Leaves);

  Passing Passed;
  SmallVector<std::pair<const Place *, Value *>, 2> Copies;
  for (const auto [Leaf, At] : llvm::zip(Leaves, Callee.Params)) {
    const auto *Same =
        llvm::find_if(Copies, [&](auto &Copy) { return *Copy.first == *Leaf; });
    if (At.Is != Port::Kind::Cell) {
      send(Leaf, At, Passed.Operands);
    } else if (Leaf->Is == Place::Kind::Region) {
      Passed.Operands.push_back(arrayAt(*Leaf));
    } else if (Same != Copies.end()) {
      Passed.Operands.push_back(Same->second);
    } else {
      Values Initial;
      send(Leaf, {.Ty = Type::scalar(At.Ty.Element)}, Initial);
      Passed.Operands.push_back(
          B.imap({}, [&](ValueRange) { return Initial[0]; }));
      Copies.emplace_back(Leaf, Passed.Operands.back());
    }
    if (B.Failed)
      break;
    if (!At.Passed.Writable)
      continue;
    Passed.Written.push_back(Passed.Operands.back());
    if (At.Is == Port::Kind::Cell && Leaf->Is != Place::Kind::Region)
      Passed.Cells.emplace_back(Leaf, Passed.Operands.back());
  }
  return Passed;
}

void Evaluator::callOutlined(const Call &C) {
  const FunctionDecl &F = C.Callee;
  const bool IsExternal = hasMark(F, ExternalMark);

  if (isa<CXXConstructorDecl>(F))
    return refuse("a constructor that is recursive or opaque",
                  "use a function");
  const Signature &Callee = P.signatureOf(F);
  if (Callee.Failed || P.MustRestart) {
    B.Failed = true;
    return;
  }

  const Passing Passed = passArguments(C, Callee);
  if (B.Failed)
    return;

  const Site *Where = B.Where;
  enter(C, [&] {
    Bounds Kept;
    conformParameters(Mode::Prove, [&](const Place *Leaf, const Typed &As,
                                       const Refinement &R) {
      if (R && As.Written->Is == WrittenLeaf::Kind::Array)
        if (const Place *Region = regionOf(Leaf); Region->Root)
          Kept.emplace_back(rootOf(Region->Root), R);
    });
    withoutEffects("a precondition", [&] { executeAll(prologueOf(F)); });
    B.Where = Where;
    checkRefinedArguments(C, Passed.Written, Kept);
    if (!llvm::all_of(Passed.Written,
                      [&](Value *Array) { return mayWrite(Array); }) ||
        B.Failed)
      return;

    const Values Results = B.call(Callee.Target, Passed.Operands);
    ValueRange Left = Results;
    for (const Port &At : Callee.Results)
      receive(*leafAt(*C.Result, At), At, Left);
    for (const Port &At : Callee.Params)
      if (At.Replaced)
        store(placeAt(C.Given[At.argument()], At), Left.consume_front());
    for (const auto &[Variable, Cell] : Passed.Cells)
      store(Variable, B.select(Cell, {}));
    conformResult(IsExternal ? Mode::Check : Mode::Assume);
  });
}

} // namespace arx::reflection
