// A small interpreter for Core. It only chooses the wording of an error, and no
// proof rests on it. Whatever it cannot follow ends the run.

#include "Prove/Explain/Run.h"
#include "Core/Fold/Fold.h"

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

  Values numbers(ValueRange Vs) const {
    return map_to_vector<4>(Vs, [&](Value *V) { return datum(V).Number; });
  }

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

  int64_t integer(Value *V) { return integer(datum(V)); }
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
        All.push_back(integer(V));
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

  /// Runs the body of `O` at each index.
  void forEachIndex(const Op &O, ValueRange Axes,
                    function_ref<void(const Data &)> Take) {
    const Numbers Shape = axes(Axes);
    const std::optional<size_t> Size = runnableSize(Shape);
    Stopped |= !Size;
    for (size_t Position = 0; !Stopped && Position < Size.value_or(0);
         ++Position) {
      Data Index;
      if (isVecAxes(Axes))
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

  Value *arithmetic(const Op &O) {
    const Values Given = numbers(O.Operands);
    if (is_contained(Given, nullptr))
      return nullptr;
    const PartsOf<Value *> X(O.Kind, Given);
    const Type Ty = O.result()->Ty;
    if (O.Kind == OpKind::Fits)
      return B.fits(O.Tested, X.lhs(), X.rhs());
    if (O.Kind == OpKind::MulAdd)
      return fold({OpKind::Add},
                  {fold({OpKind::Mul}, {X.lhs(), X.rhs()}, Ty), X.addend()},
                  Ty);
    // The program has no meaning past a signed overflow.
    if (O.is(Trait::Ring) && isSigned(Ty.Element) && !Wraps)
      Stopped |= isInt(B.fits(O.Kind, X.lhs(), X.rhs()), 0);
    return fold(O, Given, Ty);
  }

  Data indexOrStop(std::optional<size_t> N) {
    return N ? Data{index(static_cast<int64_t>(*N))} : stop();
  }

  /// `Length` components of a Vec.
  Numbers part(Value *Vec, int64_t Start, int64_t Length) {
    const Numbers All = axes(Vec);
    Stopped |= Start < 0 || Length < 0 || Length > std::ssize(All) - Start;
    return Stopped ? Numbers{0} : Numbers(ArrayRef(All).slice(Start, Length));
  }

  Data access(const Op &O) {
    Datum Array = datum(O.array());
    const Numbers Index = axes(O.index());
    const std::optional<size_t> Position = positionOf(Index, Array.Axes);
    if (!Position)
      return stop();
    Array.First += *Position;
    Array.Axes.erase(Array.Axes.begin(), Array.Axes.begin() + Index.size());
    if (O.Kind == OpKind::SubArray)
      return {Array};
    if (!Array.Axes.empty())
      return stop();
    if (O.Kind == OpKind::Select)
      return {{elementsOf(Array).front()}};
    elementsOf(Array).front() = datum(O.element()).Number;
    return {};
  }

  Data imap(const Op &O) {
    std::vector<Value *> Elements;
    forEachIndex(O, O.axes(), [&](const Data &Cell) {
      if (Cell.front().Elements)
        append_range(Elements, elementsOf(Cell.front()));
      else
        Elements.push_back(Cell.front().Number);
    });
    const Numbers Shape = axes(O.Operands);
    return runnableSize(Shape) == Elements.size()
               ? Data{arrayOf(Shape, Elements)}
               : stop();
  }

  Data assign(const Op &O) {
    const Datum To = datum(O.array());
    const Datum From = copies(O.source()).front();
    if (To.Axes != From.Axes)
      return stop();
    copy(elementsOf(From), elementsOf(To).begin());
    return {};
  }

  Data reduce(const Op &O) {
    Data Total = copies(O.neutral());
    forEachIndex(O, O.axes(), [&](const Data &Element) {
      Total.append(Element);
      Total = block(O.combine(), Total);
    });
    return Total;
  }

  Data loop(const Op &O) {
    Data State = copies(O.initial());
    if (O.Kind == OpKind::For) {
      const int64_t High = integer(O.high());
      for (int64_t I = integer(O.low()); I < High && !Stopped; ++I) {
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
    if (Callee.Kind != Function::Role::External && Callee.Body)
      return call(Callee, map_to_vector(O.arguments(),
                                        [&](Value *V) { return datum(V); }));
    const bool IsScalar =
        all_of(Callee.ResultTypes, [](Type Ty) { return Ty.isScalar(); }) &&
        none_of(Callee.Params, [](const Parameter &X) { return X.Writable; });
    return IsScalar ? Data(O.Results.size()) : stop();
  }

  Data scalar(const Op &O) {
    if (O.Kind == OpKind::ShapeFits)
      return runnableSize(axes(O.axes())) ? Data{{B.boolean(true)}} : stop();
    if (O.Kind != OpKind::Pick)
      return {{arithmetic(O)}};
    if (!datum(O.condition()).Number && O.result()->Ty.isScalar())
      return Data(1);
    return copies(integer(O.condition()) != 0 ? O.ifTrue() : O.ifFalse());
  }

  Data operation(const Op &O) {
    switch (O.Kind) {
#define ARX_SCALAR_OP(KIND, ...) case OpKind::KIND:
#define ARX_OP(...)
#include "Core/Ops.def"
      return scalar(O);
    case OpKind::VecMake:
    case OpKind::VecConcat:
      return {{nullptr, axes(O.Operands)}};
    case OpKind::VecBuild: {
      Numbers All;
      forEachIndex(O, O.length(),
                   [&](const Data &X) { All.push_back(integer(X.front())); });
      return {{nullptr, All}};
    }
    case OpKind::VecLength:
      return {index(std::ssize(axes(O.vec())))};
    case OpKind::VecGet:
      return {index(part(O.vec(), integer(O.position()), 1).front())};
    case OpKind::VecSlice:
      return {
          {nullptr, part(O.vec(), integer(O.start()), integer(O.length()))}};
    case OpKind::VecProduct:
      return indexOrStop(runnableSize(axes(O.shape())));
    case OpKind::Ravel:
      return indexOrStop(positionOf(axes(O.vec()), axes(O.shape())));
    case OpKind::Unravel:
      return {{nullptr, indexAt(integer(O.position()), axes(O.shape()))}};
    case OpKind::Extent:
      return {index(datum(O.array()).Axes[O.Axis])};
    case OpKind::Shape:
      return {{nullptr, datum(O.array()).Axes}};
    case OpKind::Select:
    case OpKind::SubArray:
    case OpKind::Store:
      return access(O);
    case OpKind::Imap:
      return imap(O);
    case OpKind::Literal:
      return {arrayOf({std::ssize(O.elements())}, numbers(O.elements()))};
    case OpKind::Assign:
      return assign(O);
    case OpKind::Reduce:
      return reduce(O);
    case OpKind::If:
      return block(integer(O.condition()) != 0 ? O.thenBlock() : O.elseBlock(),
                   {});
    case OpKind::For:
    case OpKind::Loop:
      return loop(O);
    case OpKind::Call:
      return callee(O);
    case OpKind::Assert:
      if (integer(O.condition()) != 0)
        return {};
      if (&O == &Target && !Stopped)
        AtFailure = Known;
      return stop();
    case OpKind::Measure:
    case OpKind::Rewrite:
      return {};
    }
    llvm_unreachable("unknown operation");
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
