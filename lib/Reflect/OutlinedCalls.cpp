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
  return A.Of ? A.Of == B.Of
              : A.Root && B.Root && rootOf(A.Root) == rootOf(B.Root);
}

/// Whether the callee may change what another argument refers to.
static bool isSharedWrite(const Port &At) {
  return At.Passed.Writable && !At.Passed.Unshared;
}

/// Refuses a call in which one argument would miss a change made through
/// another.
void Evaluator::checkSharedArguments(const Call &C, const Signature &Callee,
                                     ArrayRef<const Place *> Leaves) {
  for (const auto [Changed, Writer] : llvm::zip(Leaves, Callee.Params)) {
    if (!isSharedWrite(Writer))
      continue;
    const bool IsElements = Writer.Is == Port::Kind::Array && !Writer.Replaced;
    const Place *Target = IsElements ? regionOf(Changed) : Changed;
    for (const auto [Seen, Reader] : llvm::zip(Leaves, Callee.Params)) {
      if (&Reader == &Writer || !Reader.ByReference ||
          (IsElements && Reader.Is == Port::Kind::Array) ||
          !mayCoincide(*Target, *Seen))
        continue;
      // Cells that are elements, or are the very same variable, share memory.
      if (Reader.Is != Port::Kind::Cell ||
          (*Target != *Seen && Seen->Is != Place::Kind::Region))
        refuse("a call in which '" + displayName(C.Callee) + "' may change '" +
                   Reader.Name + "' through '" + Writer.Name + "'",
               "pass a copy");
    }
  }
}

Evaluator::Passing Evaluator::passArguments(const Signature &Callee,
                                            ArrayRef<const Place *> Leaves) {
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
      send(Leaf, {}, Initial);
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

/// Makes the call, given the place of each of the callee's ports.
void Evaluator::callWith(const Call &C, const Signature &Callee,
                         Arguments Leaves) {
  // A choice between places is passed as a copy, which would miss the callee's
  // writes. So where it has any, each arm gets a call of its own.
  if (llvm::any_of(Callee.Params, isSharedWrite))
    for (const auto [Leaf, At] : llvm::zip(Leaves, Callee.Params)) {
      const bool IsView = At.Is == Port::Kind::Array && Leaf->Of &&
                          Leaf->Of->Kind == Form::Pointer;
      if (const Place *Chosen = IsView ? regionOf(Leaf) : Leaf;
          Chosen->Is == Place::Kind::Choice)
        return onEachChoice(Chosen, [&](const Place &One) {
          Leaf = &One;
          callWith(C, Callee, Leaves);
        });
    }
  checkSharedArguments(C, Callee, Leaves);
  const Passing Passed = passArguments(Callee, Leaves);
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
    withoutEffects("a precondition", [&] { executeAll(prologueOf(C.Callee)); });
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
    for (const auto [Leaf, At] : llvm::zip(Leaves, Callee.Params))
      if (At.Replaced) {
        // On some paths the callee keeps the array, and so views of it.
        S.Retired.insert(rootOf(load(Leaf)));
        store(Leaf, Left.consume_front());
      }
    for (const auto &[Variable, Cell] : Passed.Cells)
      store(Variable, B.select(Cell, {}));
    conformResult(hasMark(C.Callee, ExternalMark) ? Mode::Check : Mode::Assume);
  });
}

void Evaluator::callOutlined(const Call &C) {
  const FunctionDecl &F = C.Callee;
  if (isa<CXXConstructorDecl>(F))
    return refuse("a constructor that is recursive or opaque",
                  "use a function");
  const Signature &Callee = P.signatureOf(F);
  if (Callee.Failed || P.MustRestart) {
    B.Failed = true;
    return;
  }

  Arguments Leaves;
  for (const Port &At : Callee.Params)
    Leaves.push_back(
        mapChoice(placeAt(C.Given[At.argument()], At), [](const Place &Leaf) {
          return Leaf.Is == Place::Kind::Whole && Leaf.Of->Home ? Leaf.Of->Home
                                                                : &Leaf;
        }));
  callWith(C, Callee, Leaves);
}

} // namespace arx::reflection
