// The conditions under which each partial operation is defined.

#include "Reflect/Emitter.h"

namespace arx::reflection {

void Emitter::error(Tag T, const Twine &Message) {
  if (!std::exchange(Failed, true))
    Diags.error(T, Where, Message.str());
}

void Emitter::checkSize() {
  if (now() - FirstId > Bounds.Terms)
    error(Tag::Limit, "this function evaluates to over " + Twine(Bounds.Terms) +
                          " terms; mark a helper [[arx::opaque]], or raise "
                          "-fplugin-arg-arrextract-max-terms");
}

void Emitter::claim(Mode How, Value *Holds, Tag Kind, const Twine &Failure,
                    const Twine &Statement, Purpose Why) {
  if (Failed || (isInt(Holds, 1) && Why != Purpose::Result))
    return;
  if (How == Mode::Check && BeforeCheck)
    BeforeCheck(Holds);
  SmallVector<Made, 1> &Earlier = Claims[Holds];
  erase_if(Earlier, [&](const Made &One) { return !isOpen(One.In); });
  if (How == Mode::Prove && Collected && Collected->In == current()) {
    if (Earlier.empty())
      Collected->All = both(Collected->All, Holds);
    return;
  }
  // Only a claim of the same kind stands in for this one, since `hoist` takes
  // along the kinds that an operation needs.
  if (How != Mode::Check && Why != Purpose::Result &&
      Why != Purpose::Invariant && !Holds->isConstant() &&
      any_of(Earlier, [&](const Made &One) { return One.Kind == Kind; }))
    return;
  const bool IsProof =
      How == Mode::Prove || How == Mode::Guard || How == Mode::Require;
  Earlier.push_back({current(), IsProof ? Kind : Tag::None});
  assertion(How, Holds,
            {Kind, Why, module().save(Failure.str()),
             module().save(Statement.str())});
}

void Emitter::claim(const Demand &D, Value *Holds, const Twine &Wanted) {
  claim(D.How, Holds, D.Kind, D.Subject + " may not be " + Wanted,
        D.Subject + " is " + Wanted, D.Why);
}

Value *Emitter::arithmetic(OpKind Kind, Value *A, Value *B) {
  const Scalar S = A->Ty.Element;
  const Scalar CountType = B->Ty.Element;
  if (hasTrait(Kind, Trait::Shifts)) {
    claim({Mode::Guard, Tag::Contract, "the shift count", Purpose::Undefined},
          both(le(integer(CountType, 0), B),
               lt(B, integer(CountType, bitWidth(S)))),
          "within the width of its type");
    B = cast(S, B);
  } else if (hasTrait(Kind, Trait::Divides) && !isFloat(S)) {
    claim(Mode::Prove, ne(B, integer(S, 0)), Tag::Division,
          "divisor may be zero", "the divisor is not zero");
    if (isSigned(S))
      claim({Mode::Guard, Tag::Division, "the quotient", Purpose::Undefined},
            either(ne(B, integer(S, -1)),
                   ne(A, integer(S, static_cast<int64_t>(limitsOf(S).Low)))),
            "within its type");
  }
  return binary(Kind, A, B);
}

Value *Emitter::convert(Scalar To, Value *A) {
  const Scalar From = A->Ty.Element;
  if (isFloat(From) && isInteger(To)) {
    // Truncation lets a value lie just below the least integer, where the float
    // type is fine enough to have such values.
    const auto Least = static_cast<double>(limitsOf(To).Low);
    const auto Past = static_cast<double>(limitsOf(To).High + 1);
    Value *Under = real(From, Least - 1);
    Value *Above = Under == real(From, Least) ? le(Under, A) : lt(Under, A);
    claim({Mode::Guard, Tag::Contract, "a number converted to an integer",
           Purpose::Undefined},
          both(Above, lt(A, real(From, Past))), "within its new type");
  }
  return cast(To, A);
}

Value *Emitter::component(Value *V, Value *K) {
  const Demand D{ShapeMode, Tag::Shape, "the axis"};
  Value *Length = vecLength(V);
  Value *Below = Positions.lookup(K);
  if (!Below)
    claim(D, le(index(0), K), "at least 0");
  // An earlier claim about shapes may make the two lengths equal here.
  const auto Applies = [&](const Made &One) {
    return One.Kind == Tag::Shape && isOpen(One.In);
  };
  if (!Below ||
      (Below != Length && none_of(Claims.lookup(eq(Below, Length)), Applies)))
    claim(D, lt(K, Length), "below the rank");
  return vecGet(V, K);
}

Value *Emitter::withComponent(Value *V, Value *K, Value *X) {
  return vecBuild(vecLength(V), [&](Value *J) {
    Value *Chosen = eq(J, K);
    return pick(Chosen, X, vecGet(V, J));
  });
}

Value *Emitter::withLength(Value *V, int Length) {
  if (Length == AnyRank || isInt(vecLength(V), Length))
    return V;
  claim({ShapeMode, Tag::Shape, "the rank"}, eq(vecLength(V), index(Length)),
        Twine(Length));
  return vecSlice(V, index(0), index(Length));
}

void Emitter::claimRankFits(Value *Length) {
  const unsigned Most = module().MaxRank;
  if (Length->asInt() > static_cast<int64_t>(Most))
    error(Tag::Limit, "a rank of " + Twine(*Length->asInt()) +
                          " is over arx::max_rank, which is " + Twine(Most));
  claim({ShapeMode, Tag::Shape, "a rank"}, le(index(0), Length), "at least 0");
  claim({Mode::Guard, Tag::Limit, "a rank"}, le(Length, index(Most)),
        "at most arx::max_rank");
}

void Emitter::claimEachAxis(Value *Length, function_ref<Value *(Value *)> Holds,
                            function_ref<void(Value *, std::string)> Describe) {
  if (!Length->isConstant())
    return Describe(forAll(Length, Holds), "");
  for (int64_t K = 0; K < Length->asInt(); ++K)
    Describe(Holds(index(K)), " on axis " + std::to_string(K));
}

void Emitter::claimValidShape(Value *Shape) {
  if (Shape->definedBy(OpKind::Shape))
    return;
  claimEachAxis(
      vecLength(Shape),
      [&](Value *K) { return le(index(0), vecGet(Shape, K)); },
      [&](Value *Holds, const std::string &Axis) {
        claim(Mode::Prove, Holds, Tag::Shape, "extent may be negative" + Axis,
              "the extent is at least 0" + Axis);
      });
  claim({Mode::Guard, Tag::Limit, "the number of elements"},
        shapeFits(spread(Shape)), "at most 2^56");
}

void Emitter::claimSameShape(const Demand &D, Value *V, Value *W) {
  if (V == W)
    return;
  Value *Length = vecLength(V);
  Value *SameRank = eq(Length, vecLength(W));
  claim(D.How, SameRank, D.Kind, "ranks of " + D.Subject + " may differ",
        D.Subject + " have one rank", D.Why);
  if (isInt(SameRank, 0))
    return;
  claimEachAxis(
      vecLength(W)->isConstant() ? vecLength(W) : Length,
      [&](Value *K) {
        Value *First = vecGet(V, K);
        return eq(First, vecGet(W, K));
      },
      [&](Value *Holds, const std::string &Axis) {
        claim(D.How, Holds, D.Kind,
              "shapes of " + D.Subject + " may differ" + Axis,
              "the shapes of " + D.Subject + " agree" + Axis, D.Why);
      });
}

void Emitter::claimWithin(Value *Index, Value *Shape, bool Whole,
                          StringRef Array) {
  const std::string Name = quoted(Array, "the array");
  Value *Length = vecLength(Index);
  Value *Rank = vecLength(Shape);
  Value *Fits = Whole ? eq(Length, Rank) : le(Length, Rank);
  claim({ShapeMode, Tag::Shape, "the number of indices"}, Fits,
        (Whole ? "the rank of " : "at most the rank of ") + Name);
  if (isInt(Fits, 0))
    return;
  if (Whole && Rank->isConstant())
    Length = Rank;
  const auto Describe = [&](Value *Holds, const std::string &Axis) {
    const std::string In = (Axis.empty() ? " for " : Axis + " of ") + Name;
    claim(Mode::Prove, Holds, Tag::Bounds, "index may be out of bounds" + In,
          "the index is in bounds" + In);
  };
  claimEachAxis(
      Length, [&](Value *K) { return le(index(0), vecGet(Index, K)); },
      Describe);
  claimEachAxis(
      Length,
      [&](Value *K) {
        Value *Position = vecGet(Index, K);
        return lt(Position, vecGet(Shape, K));
      },
      Describe);
}

Value *Emitter::holds(Value *X, const Refinement &R) {
  if (R.Says == Refinement::Kind::Equal)
    return eq(X, R.Bound);
  Value *Natural = le(index(0), X);
  return R.Bound ? both(Natural, lt(X, R.Bound)) : Natural;
}

void Emitter::claimRefined(const Demand &D, Value *X, const Refinement &R) {
  if (R.Says != Refinement::Kind::Below)
    return claim(D, holds(X, R), "a '" + R.Spelling + "'");
  claim(D, le(index(0), X), "a '" + R.Spelling + "'");
  claim(D, lt(X, R.Bound), "a '" + R.Spelling + "'");
}

void Emitter::claimElementsRefined(const Demand &D, Value *A,
                                   const Refinement &R) {
  Value *All =
      reduce(axes(A), OpKind::And, boolean(true),
             [&](ValueRange Index) { return holds(read(A, Index), R); });
  claim(D.How, All, D.Kind,
        "an element of " + D.Subject + " may not be a '" + R.Spelling + "'",
        "each element of " + D.Subject + " is a '" + R.Spelling + "'", D.Why);
}

Value *Emitter::read(Value *A, ValueRange Index) {
  Value *X = select(A, Index);
  if (const Refinement R = Refined.lookup(rootOf(A)))
    claimRefined({Mode::Assume, Tag::Bounds, "an element", Purpose::Element}, X,
                 R);
  return X;
}

void Emitter::write(Value *A, Value *Element, ValueRange Index) {
  if (const Refinement R = Refined.lookup(rootOf(A)))
    claimRefined({Mode::Prove, Tag::Bounds, "the stored value"}, Element, R);
  store(A, Element, Index);
}

void Emitter::writeAll(Value *To, Value *From) {
  if (const Refinement R = Refined.lookup(rootOf(To)))
    claimElementsRefined({Mode::Prove, Tag::Bounds, "the stored array"}, From,
                         R);
  assign(To, From);
}

Value *Emitter::tabulate(Scalar Element, ArrayRef<int64_t> Sizes,
                         ValueRange Elements) {
  const Values Extents = indices(Sizes);
  if (Elements.empty() || all_equal(Elements))
    return imap(Extents, [&](ValueRange) {
      return Elements.empty() ? integer(Element, 0) : Elements.front();
    });
  Value *Flat = literal(Element, Elements);
  if (Extents.size() == 1)
    return Flat;
  return imap(Extents, [&](ValueRange Index) {
    return select(Flat, ravel(vecMake(Index), vecMake(Extents)));
  });
}

Value *Emitter::narrow(Value *A) {
  if (A->Ty.isAnyRank())
    if (const std::optional<Values> Extents = components(shape(A)))
      return subArray(A, {}, static_cast<int>(Extents->size()));
  return A;
}

Value *Emitter::placeholderLike(Value *V) {
  if (V->Ty.isVec())
    if (const std::optional<Values> Known = components(V))
      return zeroVec(Known->size());
  return placeholder(V->Ty);
}

} // namespace arx::reflection
