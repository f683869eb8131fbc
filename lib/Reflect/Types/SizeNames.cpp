// Solves the equations between a signature's size names and actual shapes.

#include "Reflect/Types/SizeNames.h"
#include "llvm/Support/CheckedArithmetic.h"

using namespace llvm;

namespace arx::reflection {

using Kind = SizeTerm::Kind;

Value *SizeMatcher::lookUp(const SizeTerm &Name) const {
  for (const auto &[Text, V] : reverse(Names))
    if (Text == Name.Name && V->Ty.isVec() == Name.IsRun)
      return V;
  return nullptr;
}

SmallVector<const SizeTerm *, 2>
SizeMatcher::freeNames(const SizeTerm &T) const {
  SmallVector<const SizeTerm *, 2> Free;
  T.forEachName([&](const SizeTerm &Name) {
    if (!lookUp(Name) &&
        none_of(Free, [&](auto *Seen) { return Seen->Name == Name.Name; }))
      Free.push_back(&Name);
  });
  return Free;
}

/// The number of axes that `T` stands for; null while that is not known.
Value *SizeMatcher::lengthOf(const SizeTerm &T) {
  Value *Length = T.IsRun ? nullptr : B.index(1);
  T.forEachName([&](const SizeTerm &Name) {
    if (Value *V = lookUp(Name); V && !Length && Name.IsRun)
      Length = B.vecLength(V);
  });
  return Length;
}

void SizeMatcher::claimRanks(const SizeTerm &T) {
  T.forEachName([&](const SizeTerm &Name) {
    if (Value *V = lookUp(Name); V && Name.IsRun)
      B.claim({How, Tag::Shape, "the rank of '" + Name.Name + "'"},
              B.eq(B.vecLength(V), lengthOf(T)),
              "that of the rest of '" + T.spelling() + "'");
  });
}

/// `T` at one axis of its runs, if it is linear in its one free name.
std::optional<SizeMatcher::Linear> SizeMatcher::linear(const SizeTerm &T,
                                                       Value *Axis) {
  if (freeNames(T).empty())
    return Linear{0, evaluate(T, Axis)};
  if (T.Is == Kind::Name)
    return Linear{1, B.index(0)};
  const std::optional<Linear> L = linear(*T.Left, Axis);
  const std::optional<Linear> R = linear(*T.Right, Axis);
  if (!L || !R)
    return std::nullopt;
  std::optional<int64_t> Factor;
  if (T.Operation == OpKind::Add)
    Factor = checkedAdd(L->Factor, R->Factor);
  else if (T.Operation == OpKind::Sub)
    Factor = checkedSub(L->Factor, R->Factor);
  else if (T.Operation == OpKind::Mul && T.Left->Is == Kind::Constant)
    Factor = checkedMul(T.Left->Constant, R->Factor);
  else if (T.Operation == OpKind::Mul && T.Right->Is == Kind::Constant)
    Factor = checkedMul(T.Right->Constant, L->Factor);
  if (!Factor)
    return std::nullopt;
  return Linear{*Factor, B.binary(T.Operation, L->Rest, R->Rest)};
}

Value *SizeMatcher::evaluate(const SizeTerm &T, Value *Axis) {
  if (T.Is == Kind::Constant)
    return B.index(T.Constant);
  if (T.Is == Kind::Name)
    return T.IsRun ? B.vecGet(lookUp(T), Axis) : lookUp(T);
  Value *Left = evaluate(*T.Left, Axis);
  Value *Right = evaluate(*T.Right, Axis);
  if (T.Operation != OpKind::Div)
    return B.binary(T.Operation, Left, Right);
  B.claim({How, Tag::Division, "the divisor in '" + T.spelling() + "'"},
          B.lt(B.index(0), Right), "positive");
  return B.binary(OpKind::Div, Left, Right);
}

/// Cuts a shape into the pieces that its terms stand for, once the lengths of
/// all but one run are known.
bool SizeMatcher::split(const Typed &Shape) {
  const ArrayRef<const SizeTerm *> Terms = Shape.Written->Extents;
  auto Lengths = map_to_vector(Terms, [&](auto *T) { return lengthOf(*T); });
  if (count(Lengths, nullptr) > 1)
    return false;

  Value *Known = B.index(0);
  for (Value *Length : Lengths)
    Known = Length ? B.add(Known, Length) : Known;
  Value *Rank = B.vecLength(Shape.Actual);
  const bool IsOpen = is_contained(Lengths, nullptr);
  Value *Fits = IsOpen ? B.le(Known, Rank) : B.eq(Rank, Known);
  if (!isInt(Fits, 1))
    B.claim({How, Tag::Shape, "the rank of " + Shape.Subject, Why}, Fits,
            "that of its type");
  Value *Rest = isInt(Fits, 0) ? B.index(0) : B.sub(Rank, Known);

  Value *First = B.index(0);
  for (auto [T, Length] : zip(Terms, Lengths)) {
    Length = Length ? Length : Rest;
    const bool IsIndex = Shape.Written->Is == WrittenLeaf::Kind::Index;
    std::string Subject = (IsIndex ? "" : "the shape of ") + Shape.Subject;
    if (!T->IsRun && First->isConstant())
      Subject = "axis " + std::to_string(First->Bits) + " of " + Shape.Subject;
    if (T->Is != Kind::Unnamed) {
      Value *Piece = !T->IsRun ? B.vecGet(Shape.Actual, First)
                     : Terms.size() > 1
                         ? B.vecSlice(Shape.Actual, First, Length)
                         : Shape.Actual;
      Pending.push_back({T, Piece, Subject, IsIndex});
    }
    First = B.add(First, Length);
  }
  return true;
}

/// Claims a relation between the actual extent or run and its term.
void SizeMatcher::claimEach(const Equation &E, const Twine &Wanted,
                            function_ref<Value *(Value *, Value *)> Holds) {
  const auto Claim = [&](Value *Condition, const std::string &Axis) {
    B.claim({How, E.IsBound ? Tag::Bounds : Tag::Shape, E.Subject, Why},
            Condition, Wanted + Axis);
  };
  if (!E.Term->IsRun)
    return Claim(Holds(E.Actual, nullptr), "");
  B.claimEachAxis(
      B.vecLength(E.Actual),
      [&](Value *Axis) { return Holds(B.vecGet(E.Actual, Axis), Axis); },
      Claim);
}

void SizeMatcher::claim(const Equation &E) {
  const SizeTerm &T = *E.Term;
  const std::string Spelling = T.spelling();
  claimRanks(T);
  if (T.IsRun && lengthOf(T) != B.vecLength(E.Actual))
    B.claim({How, Tag::Shape, "the rank of " + E.Subject},
            B.eq(B.vecLength(E.Actual), lengthOf(T)),
            "that of '" + Spelling + "'");
  if (E.IsBound) {
    claimEach(E, "at least 0",
              [&](Value *X, Value *) { return B.le(B.index(0), X); });
    claimEach(E, "below '" + Spelling + "'", [&](Value *X, Value *Axis) {
      return B.lt(X, evaluate(T, Axis));
    });
    return;
  }
  claimEach(E, "'" + Spelling + "'",
            [&](Value *X, Value *Axis) { return B.eq(X, evaluate(T, Axis)); });
  // Until it is proved, the value may be something else than its spelling.
  if (NamesValues && How != Mode::Prove && !E.Actual->isConstant() &&
      E.Actual->Name.empty() && T.Is != Kind::Constant) {
    E.Actual->Name = B.module().save(Spelling);
    E.Actual->IsSizeName = true;
  }
}

bool SizeMatcher::solve(const Equation &E, bool OnlyBareNames) {
  const SizeTerm &T = *E.Term;
  const SmallVector<const SizeTerm *, 2> Free = freeNames(T);
  if (E.IsBound || Free.size() != 1 || Free[0]->IsRun != T.IsRun ||
      (OnlyBareNames && T.Is != Kind::Name))
    return false;

  // A dry run, in a block that is thrown away.
  B.open();
  const std::optional<Linear> Form = linear(T, B.index(0));
  B.close({});
  if (!Form || Form->Factor == 0)
    return false;
  const auto Solution = [&](Value *X, Value *Axis) {
    Value *Rest = linear(T, Axis).value_or(*Form).Rest;
    return Form->Factor < 0
               ? B.binary(OpKind::Div, B.sub(Rest, X), B.index(-Form->Factor))
               : B.binary(OpKind::Div, B.sub(X, Rest), B.index(Form->Factor));
  };
  Value *V = E.Actual;
  if (T.Is != Kind::Name) {
    claimRanks(T);
    V = !T.IsRun ? Solution(V, nullptr)
                 : B.vecBuild(B.vecLength(V), [&](Value *Axis) {
                     return Solution(B.vecGet(E.Actual, Axis), Axis);
                   });
  }
  Names.emplace_back(Free[0]->Name, V);
  const auto IsNatural = [&](Value *, Value *Axis) {
    return B.le(B.index(0), Axis ? B.vecGet(V, Axis) : V);
  };
  const bool IsExtent = T.IsRun || typeRange(E.Actual).Low >= 0;
  if (!IsExtent || Form->Factor < 0 || !isInt(Form->Rest, 0))
    claimEach(E, "of the form '" + T.spelling() + "'", IsNatural);
  if (NamesValues && !V->isConstant() && V->Name.empty()) {
    V->Name = B.module().save(Free[0]->Name);
    V->IsSizeName = true;
  }
  return true;
}

void SizeMatcher::reportFree(const SizeTerm &T) {
  for (const SizeTerm *Name : freeNames(T))
    B.error(Tag::Shape, "the arguments do not determine the size '" +
                            Name->Name + "' in '" + T.spelling() +
                            "'; name it in an extent of its own, or add a "
                            "parameter of type 'Is<" +
                            Name->Name + ">'");
}

Refinement SizeMatcher::refinement(const WrittenLeaf &Written) {
  if (!Written.Bound)
    return {Written.Says, nullptr, "Nat"};
  reportFree(*Written.Bound);
  if (B.Failed)
    return {};
  const std::string Spelling =
      (Written.Says == Refinement::Kind::Below ? "Fin<" : "Is<") +
      Written.Bound->spelling() + ">";
  return {Written.Says, evaluate(*Written.Bound, nullptr),
          B.module().save(Spelling)};
}

void SizeMatcher::match(ArrayRef<Typed> All) {
  SmallVector<const Typed *, 4> Shapes;
  SmallVector<const Typed *, 4> Numbers;
  for (const Typed &One :
       make_filter_range(All, [](auto &T) { return T.Actual; }))
    if (One.Written->Is != WrittenLeaf::Kind::Number)
      Shapes.push_back(&One);
    else if (One.Written->Says == Refinement::Kind::Equal)
      Pending.push_back({One.Written->Bound, One.Actual, One.Subject});
    else
      Numbers.push_back(&One);

  // Names that stand alone are bound first, as they need no arithmetic.
  const auto Step = [&] {
    erase_if(Shapes, [&](const Typed *Shape) { return split(*Shape); });
    for (const bool OnlyBareNames : {true, false})
      for (const Equation &E : Pending)
        if (solve(E, OnlyBareNames))
          return true;
    return false;
  };
  while (!B.Failed && Step())
    continue;

  for (const Typed *Shape : Shapes)
    for (const SizeTerm *T : Shape->Written->Extents)
      reportFree(*T);
  for (const Equation &E : std::exchange(Pending, {})) {
    reportFree(*E.Term);
    if (!B.Failed && (E.Term->Is != Kind::Name || E.IsBound ||
                      lookUp(*E.Term) != E.Actual || Why == Purpose::Result))
      claim(E);
  }
  for (const Typed *Number : Numbers)
    if (const Refinement R = refinement(*Number->Written))
      B.claimRefined(
          {How, R.Bound ? Tag::Bounds : Tag::Contract, Number->Subject, Why},
          Number->Actual, R);
}

} // namespace arx::reflection
