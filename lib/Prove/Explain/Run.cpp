// A small interpreter for Core. It only chooses the wording of an error, and no
// proof rests on it. Whatever it cannot follow ends the run.

#include "Prove/Explain/Run.h"
#include "Core/Fold/Fold.h"

using namespace llvm;

namespace arx::proof {

constexpr int64_t MaxRunnable = 1 << 14;
constexpr unsigned MaxCallDepth = 48;

std::optional<size_t> runnableSize(ArrayRef<int64_t> Shape) {
  int64_t Size = 1;
  for (const int64_t Extent : Shape) {
    if (Extent < 0 || Extent > MaxRunnable || Size * Extent > MaxRunnable)
      return std::nullopt;
    Size *= Extent;
  }
  return Size;
}

std::optional<size_t> positionOf(ArrayRef<int64_t> Prefix,
                                 ArrayRef<int64_t> Shape) {
  if (Prefix.size() > Shape.size())
    return std::nullopt;
  size_t Position = 0;
  for (const auto &[Axis, Extent] : enumerate(Shape)) {
    const int64_t I = Axis < Prefix.size() ? Prefix[Axis] : 0;
    if (Axis < Prefix.size() && (I < 0 || I >= Extent))
      return std::nullopt;
    Position = Position * Extent + I;
  }
  return Position;
}

namespace {

using Numbers = SmallVector<int64_t, 4>;

Numbers indexAt(size_t Position, ArrayRef<int64_t> Shape) {
  Numbers Index(Shape.size());
  for (size_t Axis = Shape.size(); Axis-- > 0 && Shape[Axis] > 0;) {
    Index[Axis] = static_cast<int64_t>(Position) % Shape[Axis];
    Position /= Shape[Axis];
  }
  return Index;
}

MutableArrayRef<Value *> elementsOf(const Datum &Array) {
  return MutableArrayRef(*Array.Elements)
      .slice(Array.First, runnableSize(Array.Axes).value_or(0));
}

Datum arrayOf(Numbers Shape, ValueRange Elements) {
  return {nullptr, std::move(Shape),
          std::make_shared<std::vector<Value *>>(Elements.vec())};
}

class Interpreter {
public:
  Interpreter(Builder &B, const Op &Target, int64_t &Steps, bool Wraps)
      : B(B), Target(Target), Steps(Steps), Wraps(Wraps) {}

  Data call(const Function &F, ArrayRef<Datum> Arguments) {
    if (++Depth > MaxCallDepth)
      return stop();
    Frame Outer = std::exchange(Known, Frame());
    const Data Results = block(*F.Body, Arguments);
    Known = std::move(Outer);
    --Depth;
    return Results;
  }

  std::optional<Frame> AtFailure;

private:
  Data stop() {
    Stopped = true;
    return {};
  }

  Datum datum(Value *V) const {
    return V->isConstant() ? Datum{V} : Known.at(V);
  }
  Datum index(int64_t N) const { return {B.index(N)}; }

  /// Arrays are passed on by value.
  Data copies(ValueRange Vs) {
    Data All;
    for (Value *V : Vs) {
      Datum &D = All.emplace_back(datum(V));
      if (D.Elements) {
        D = arrayOf(D.Axes, elementsOf(D));
        Steps -= static_cast<int64_t>(D.Elements->size() / 16);
      }
    }
    return All;
  }

  int64_t integer(const Datum &D) {
    Stopped |= !D.Number;
    return D.Number ? static_cast<int64_t>(D.Number->Bits) : 0;
  }

  Numbers axes(ValueRange Axes) {
    Numbers All;
    for (Value *V : Axes)
      if (V->Ty.isVec())
        All.append(datum(V).Axes);
      else
        All.push_back(integer(datum(V)));
    return All;
  }

  Data block(const Block &Body, ArrayRef<Datum> Arguments) {
    for (auto [Param, D] : zip(Body.Params, Arguments))
      Known[Param] = D;
    Stopped |= --Steps < 0;
    for (const Op *O : Body.Ops) {
      if (Stopped || --Steps < 0)
        return stop();
      const Data Results = operation(*O);
      for (auto [V, D] : zip(O->Results, Results))
        Known[V] = D;
    }
    return Stopped ? Data{} : copies(Body.Results);
  }

  /// Runs the first block of `O` at each index.
  void forEachIndex(const Op &O, function_ref<void(const Data &)> Take) {
    const Numbers Shape = axes(outerAxes(O));
    const std::optional<size_t> Size = runnableSize(Shape);
    Stopped |= !Size;
    for (size_t Position = 0; !Stopped && Position < Size.value_or(0);
         ++Position) {
      Data Index;
      if (isVecAxes(outerAxes(O)))
        Index.push_back({nullptr, indexAt(Position, Shape)});
      else
        for (const int64_t I : indexAt(Position, Shape))
          Index.push_back(index(I));
      if (const Data Results = block(O.body(), Index); !Stopped)
        Take(Results);
    }
  }

  Value *fold(const Attributes &A, ValueRange X, Type Result) {
    return fold::constants(B, {{A.Kind, X}, A, Result});
  }

  Value *scalar(const Op &O) {
    Values X;
    for (Value *V : O.Operands)
      X.push_back(datum(V).Number);
    if (is_contained(X, nullptr))
      return nullptr;
    const Type Ty = O.result()->Ty;
    if (O.Kind == OpKind::Fits)
      return B.fits(O.Tested, X[0], X[1]);
    if (O.Kind == OpKind::MulAdd)
      return fold({OpKind::Add}, {fold({OpKind::Mul}, {X[0], X[1]}, Ty), X[2]},
                  Ty);
    // The program has no meaning past a signed overflow.
    if (O.Kind <= OpKind::Mul && isSigned(Ty.Element) && !Wraps)
      Stopped |= isInt(B.fits(O.Kind, X[0], X[1]), 0);
    return fold(O, X, Ty);
  }

  Data vector(const Op &O) {
    Numbers X = axes(O.Operands);
    const Numbers First = O.Operands.empty() ? X : axes(O.Operands[0]);
    const ArrayRef<int64_t> Rest = ArrayRef(X).drop_front(First.size());
    const auto Length = static_cast<int64_t>(First.size());
    switch (O.Kind) {
    case OpKind::ShapeFits:
      return runnableSize(X) ? Data{{B.boolean(true)}} : stop();
    case OpKind::VecBuild:
      X.clear();
      forEachIndex(O, [&](const Data &Part) { X.push_back(integer(Part[0])); });
      return {{nullptr, X}};
    case OpKind::VecLength:
      return {index(Length)};
    case OpKind::VecGet:
      return Rest[0] >= 0 && Rest[0] < Length ? Data{index(First[Rest[0]])}
                                              : stop();
    case OpKind::VecSlice:
      if (Rest[0] < 0 || Rest[1] < 0 || Rest[1] > Length - Rest[0])
        return stop();
      return {{nullptr, Numbers(ArrayRef(First).slice(Rest[0], Rest[1]))}};
    case OpKind::VecProduct:
    case OpKind::Ravel: {
      const std::optional<size_t> N =
          O.Kind == OpKind::Ravel ? positionOf(First, Rest) : runnableSize(X);
      return N ? Data{index(static_cast<int64_t>(*N))} : stop();
    }
    case OpKind::Unravel:
      return {{nullptr, indexAt(First[0], Rest)}};
    default:
      return {{nullptr, X}};
    }
  }

  Data access(const Op &O) {
    Datum Array = datum(O.Operands[0]);
    const bool Stores = O.Kind == OpKind::Store;
    const Numbers Index = axes(operandsFrom(O, Stores ? 2 : 1));
    const std::optional<size_t> Position = positionOf(Index, Array.Axes);
    if (!Position)
      return stop();
    Array.First += *Position;
    Array.Axes.erase(Array.Axes.begin(), Array.Axes.begin() + Index.size());
    if (O.Kind == OpKind::SubArray)
      return {Array};
    if (!Array.Axes.empty())
      return stop();
    if (!Stores)
      return {{elementsOf(Array)[0]}};
    elementsOf(Array)[0] = datum(O.Operands[1]).Number;
    return {};
  }

  Data array(const Op &O) {
    std::vector<Value *> Elements;
    switch (O.Kind) {
    case OpKind::Extent:
      return {index(datum(O.Operands[0]).Axes[O.Axis])};
    case OpKind::Shape:
      return {{nullptr, datum(O.Operands[0]).Axes}};
    case OpKind::Imap: {
      forEachIndex(O, [&](const Data &Cell) {
        if (Cell[0].Elements)
          append_range(Elements, elementsOf(Cell[0]));
        else
          Elements.push_back(Cell[0].Number);
      });
      const Numbers Shape = axes(O.Operands);
      return runnableSize(Shape) == Elements.size()
                 ? Data{arrayOf(Shape, Elements)}
                 : stop();
    }
    case OpKind::Literal:
      for (Value *V : O.Operands)
        Elements.push_back(datum(V).Number);
      return {arrayOf({static_cast<int64_t>(Elements.size())}, Elements)};
    case OpKind::Assign: {
      const Datum To = datum(O.Operands[0]);
      const Datum From = copies(O.Operands[1])[0];
      if (To.Axes != From.Axes)
        return stop();
      copy(elementsOf(From), elementsOf(To).begin());
      return {};
    }
    default:
      return access(O);
    }
  }

  Data reduce(const Op &O) {
    Data Total = copies(afterOuterAxes(O));
    forEachIndex(O, [&](const Data &Element) {
      Total.append(Element);
      Total = block(*O.Blocks[1], Total);
    });
    return Total;
  }

  Data loop(const Op &O) {
    Data State = copies(carriedBy(O).Initial);
    if (O.Kind == OpKind::For) {
      const Numbers Range = axes(ValueRange(O.Operands).take_front(2));
      for (int64_t I = Range[0]; I < Range[1] && !Stopped; ++I) {
        State.insert(State.begin(), index(I));
        State = block(O.body(), State);
      }
      return State;
    }
    for (bool Again = true; Again;) {
      State = block(O.body(), State);
      if (Stopped)
        return {};
      Again = integer(State.front()) != 0;
      State.erase(State.begin());
    }
    return State;
  }

  Data callee(const Op &O) {
    const Function &Callee = *O.Callee;
    Data Arguments;
    for (Value *V : O.Operands)
      Arguments.push_back(datum(V));
    if (Callee.Kind != Function::Role::External && Callee.Body)
      return call(Callee, Arguments);
    const bool IsScalar =
        all_of(Callee.ResultTypes, [](Type Ty) { return Ty.isScalar(); }) &&
        none_of(Callee.Params, [](const Parameter &X) { return X.Writable; });
    return IsScalar ? Data(O.Results.size()) : stop();
  }

  Data operation(const Op &O) {
    switch (O.Kind) {
    case OpKind::Pick:
    case OpKind::If: {
      const Datum Condition = datum(O.Operands[0]);
      if (!Condition.Number && O.Kind == OpKind::Pick &&
          O.result()->Ty.isScalar())
        return Data(1);
      const size_t Side = integer(Condition) != 0 ? 0 : 1;
      return O.Kind == OpKind::If ? block(*O.Blocks[Side], {})
                                  : copies(O.Operands[Side + 1]);
    }
    case OpKind::Reduce:
      return reduce(O);
    case OpKind::For:
    case OpKind::Loop:
      return loop(O);
    case OpKind::Call:
      return callee(O);
    case OpKind::Assert:
      if (integer(datum(O.Operands[0])) != 0)
        return {};
      if (&O == &Target && !Stopped)
        AtFailure = Known;
      return stop();
    case OpKind::Measure:
      return {};
    case OpKind::Rewrite:
      return O.Results.empty() ? Data{} : copies(O.Operands);
    default:
      if (O.Kind < OpKind::ShapeFits)
        return {{scalar(O)}};
      return O.Kind <= OpKind::Unravel ? vector(O) : array(O);
    }
  }

  Builder &B;
  const Op &Target;
  int64_t &Steps;
  const bool Wraps;
  Frame Known;
  unsigned Depth = 0;
  bool Stopped = false;
};

} // namespace

std::optional<Frame> runUntilFailure(Builder &Numbers, const Function &F,
                                     ArrayRef<Datum> Arguments,
                                     const Op &Target, int64_t &Steps) {
  Interpreter Run(Numbers, Target, Steps, F.Kind == Function::Role::Rule);
  Run.call(F, Arguments);
  return std::move(Run.AtFailure);
}

} // namespace arx::proof
