// Writes each loop as a function that calls itself last, and passes it the
// variables around the loop.

#include "Target/Kaleidoscope/Context.h"

namespace arx::kaleidoscope {

/// Writes one pass, given the loop's variables and a way to start the next.
using Step = function_ref<void(Numbers, Rest)>;

static void writeRecursion(Context &C, ValueRange Params,
                           const Numbers &Initial, Step Pass) {
  size_t Slot = C.Definitions.size();
  // No name of the user's has an apostrophe.
  std::string Name = C.Functions.lookup(&C.F) + "'" + utostr(Slot);
  C.Definitions.push_back({Name, C.Names.variables().vec()});
  auto Again = [&](Numbers New) { line(C, call(C, Name, New)); };

  Again(Initial);
  Numbers Own;
  std::string Body = nested(C, [&] {
    for (const Value *V : Params)
      Own.push_back({declare(C, V, "acc")});
    Pass(Own, Again);
  });
  C.Definitions[Slot].Text =
      "def " + call(C, Name, Own) + ":\n" + source::indent(Body);
}

static void writeCounted(Context &C, Value *Index, const Polynomial &Low,
                         const Polynomial &High, ValueRange Params,
                         Numbers Initial, Step Pass, Rest Next) {
  Values All(Params);
  All.push_back(Index);
  Initial.push_back({Low});
  writeRecursion(C, All, Initial, [&](Numbers Own, Rest Again) {
    Polynomial I = Own.pop_back_val().Sum;
    C.Known.assumeNatural(I - Low);
    std::string Round = nested(C, [&] {
      C.Known.assumeNatural(High - 1 - I);
      C.Bound[Index] = {I};
      Pass(Own, [&](Numbers New) {
        New.push_back({I + 1});
        Again(New);
      });
    });
    line(C, ifElse(compare(C, OpKind::Lt, I, High), Round,
                   nested(C, [&] { Next(Own); })));
  });
}

static void writeAxis(Context &C, const Op &O, unsigned Axis,
                      const Numbers &SoFar, Rest Next) {
  if (Axis == O.axes().size())
    return writeBlock(C, O.body(), [&](Numbers Element) {
      Element.insert(Element.begin(), SoFar.begin(), SoFar.end());
      bindAll(C, O.combine().Params, Element);
      writeBlock(C, O.combine(), Next);
    });
  writeCounted(
      C, O.body().Params[Axis], 0, number(C, O.axes()[Axis]).Sum, O.Results,
      SoFar,
      [&](Numbers Own, Rest Again) { writeAxis(C, O, Axis + 1, Own, Again); },
      Next);
}

void writeReduce(Context &C, const Op &O, Rest Next) {
  writeAxis(C, O, 0, numbers(C, O.neutral()), Next);
}

void writeFor(Context &C, const Op &O, Rest Next) {
  Numbers Initial = numbers(C, O.initial());
  Polynomial Low = number(C, O.low()).Sum, High = number(C, O.high()).Sum;
  ValueRange Params = carriedBy(O).Params;
  auto Pass = [&](Numbers Own, Rest Again) {
    bindAll(C, Params, Own);
    writeBlock(C, O.body(), Again);
  };
  writeCounted(C, O.body().Params.front(), Low, High, Params, Initial, Pass,
               Next);
}

void writeLoop(Context &C, const Op &O, Rest Next) {
  const Block &Body = O.body();
  const Value *Condition = Body.Results.front();
  auto Pass = [&](Numbers Own, Rest Again) {
    bindAll(C, Body.Params, Own);
    writeBlock(C, Body, [&](Numbers Yields) {
      Yields.erase(Yields.begin());
      if (std::optional<WideInt> Truth = decide(C, Condition).asConstant())
        return (*Truth ? Again : Next)(Yields);
      line(C, branches(
                  C, Condition, [&] { Again(Yields); }, [&] { Next(Yields); }));
    });
  };
  writeRecursion(C, Body.Params, numbers(C, O.initial()), Pass);
}

/// Adds a first argument to each call of `Callee`, and to its definition.
static void addArgument(std::string &Text, StringRef Callee,
                        StringRef Variable) {
  std::string Opening = " " + Callee.str() + " (";
  for (size_t At = Text.find(Opening); At != std::string::npos;
       At = Text.find(Opening, At + 1)) {
    size_t First = At + Opening.size();
    Text.insert(First, Variable.str() + (Text[First] == ')' ? "" : ", "));
  }
}

std::string liftVariables(std::vector<Definition> Definitions) {
  // Passing a variable is a use of it, which may call for passing it again.
  for (bool Changed = true; std::exchange(Changed, false);)
    for (Definition &Callee : reverse(Definitions))
      for (size_t K = Callee.InScope.size(); K-- > 0;) {
        if (!source::mentions(Callee.Text, Callee.InScope[K]))
          continue;
        for (Definition &Caller : Definitions)
          addArgument(Caller.Text, Callee.Name, Callee.InScope[K]);
        Callee.InScope.erase(Callee.InScope.begin() + K);
        Changed = true;
      }
  return join(map_range(Definitions,
                        [](const Definition &D) { return StringRef(D.Text); }),
              "\n");
}

} // namespace arx::kaleidoscope
