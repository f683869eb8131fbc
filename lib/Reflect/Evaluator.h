// The partial evaluator: an interpreter of Clang's AST whose numbers and arrays
// are Core values. Each file of this folder that is named below implements one
// kind of construct.
//
// After an error every method returns at once, with a value of the right type
// that means nothing.

#ifndef ARX_REFLECT_EVALUATOR_H
#define ARX_REFLECT_EVALUATOR_H

#include "Reflect/Program.h"
#include "Reflect/SizeNames.h"
#include "Reflect/State.h"
#include "clang/AST/ExprCXX.h"
#include "clang/AST/StmtCXX.h"

namespace arx::reflection {

class Rewriter;

/// What a lambda shares with the function that it is written in.
struct Lexical {
  SizeNames Names;
  llvm::StringRef Function;
  const Site *Caller = nullptr;
};

/// The written type of a variable, which each assignment must keep.
struct Constraint {
  const WrittenLeaf *Written;
  SizeNames Names;
  std::string Subject;
  /// It was initialised, so the type holds at all times.
  bool HeldAtFirst;
};

/// An `Array` of the caller's. Its leaf holds what was last assigned to it; or
/// else `Original`, or the copy of that which a branch or loop has made.
struct CallersArray {
  Object *Leaf;
  /// Among the ports.
  size_t Position;
  Value *Original;
  /// Null unless its port is `Located`.
  Value *Address = nullptr;
  /// If its port is `Replaced`, a Bool leaf: whether it is `Original` still.
  Object *Kept = nullptr;
  /// A callee may have kept it, though `Kept` is false.
  bool KeptByCallee = false;
};

using Arguments = llvm::SmallVector<const Place *, 4>;

/// One call being evaluated.
struct Frame {
  const clang::FunctionDecl *Of = nullptr;
  Frame *Parent = nullptr;
  /// Its code is not the user's, so messages keep the caller's place and names.
  bool IsLibrary = false;
  Lexical Around = {};
  /// As passed, the object first.
  Arguments Given = {};
  const Place *This = nullptr;
  llvm::SmallDenseMap<const void *, const Place *, 8> Locals{};
  Object *Result = nullptr;
  /// If it is a function of Core, or stands for a call of one.
  const Signature *Outlined = nullptr;
  /// The serial of its first object.
  unsigned First = 0;
  /// Bool leaves: whether statements still run, within the nearest loop or
  /// switch; and what stopped them, if it was not `break`.
  Object *Live = nullptr;
  Object *Returned = nullptr;
  Object *Continued = nullptr;
  unsigned Loops = 0;
};

/// A call whose arguments have been evaluated.
struct Call {
  const clang::FunctionDecl &Callee;
  llvm::ArrayRef<const Place *> Given;
  /// Null if it returns nothing.
  Object *Result;
};

/// The contract that a statement calls, if it is just that call.
const clang::FunctionDecl *contractIn(const clang::Stmt *S);

/// The literal that `E` is, perhaps in braces.
const clang::StringLiteral *stringIn(const clang::Expr &E);

class Evaluator {
public:
  explicit Evaluator(Program &P);
  Evaluator(const Evaluator &) = delete;
  Evaluator &operator=(const Evaluator &) = delete;
  ~Evaluator();

  /// Declares `F` in `Out`, and evaluates its body.
  void define(const clang::FunctionDecl &F, Signature &Out);

private:
  friend class OutlinedCall;
  friend class Primitive;
  friend class Rewriter;
  using Expr = clang::Expr;
  using Stmt = clang::Stmt;
  using Action = State::Action;
  using Statements = llvm::ArrayRef<const Stmt *>;

  // Evaluator.cpp: places in the source, and errors.
  void locate(clang::SourceLocation Where);
  void locate(const Stmt &S);
  llvm::StringRef spell(const Expr &E);
  void refuse(const llvm::Twine &What, const llvm::Twine &WayOut = "");
  void refuse(const Stmt &Construct);
  void refusePointer();
  Datum dummy(const Expr &E);
  Scalar scalarType(clang::QualType T);

  // Expressions.cpp. A glvalue or pointer gives a place, and a number a value.
  // A prvalue of class or array type initialises `Into`.
  Datum evaluate(const Expr &E, Object *Into);
  Datum dispatch(const Expr &E, Object *Into);
  Value *number(const Expr &E) { return evaluate(E, nullptr).V; }
  const Place *place(const Expr &E) { return evaluate(E, nullptr).P; }
  void initialise(Object &O, const Expr &E);
  void discard(const Expr &E);
  Datum resultOf(const Expr &E, Object *Into,
                 llvm::function_ref<void(Object *)> Produce);
  Value *loadOperand(const Expr &E);
  Datum cast(const clang::CastExpr &E, Object *Into);
  Datum conditional(const clang::ConditionalOperator &E, Object *Into);
  Datum variable(const clang::ValueDecl &D, const Expr &Use);
  Datum member(const clang::MemberExpr &E);
  Datum subscript(const clang::ArraySubscriptExpr &E);

  // Operators.cpp
  Datum unary(const clang::UnaryOperator &E);
  Datum binary(const clang::BinaryOperator &E, Object *Into);
  Value *arithmetic(const clang::BinaryOperator &E, Value *Left, Value *Right);
  Datum assignment(const clang::BinaryOperator &E);
  Datum comparePointers(const clang::BinaryOperator &E);
  void compareThreeWay(Value *Left, Value *Right, Object &Into);

  // FloatOptions.cpp
  void noteFloatOptions(const Expr &E, bool Computes);

  // Places.cpp: reading and writing.
  const Place *mapChoice(const Place *P,
                         llvm::function_ref<const Place *(const Place &)> Map);
  Value *onChoice(const Place *P,
                  llvm::function_ref<Value *(const Place &)> Get);
  void onEachChoice(const Place *P, llvm::function_ref<void(const Place &)> Do);
  const Place *part(const Place *P, unsigned Position);
  const Place *field(const Place *P, const clang::FieldDecl &Field);
  const Place *firstLeaf(const Place *P);
  const Place *componentAt(const Place *Vec, Value *K, Value *Length);
  Value *vecAt(const Place *P) { return load(firstLeaf(P)); }
  bool isReadable(const Object &Leaf);
  Value *load(const Place *P);
  const Place *follow(const Place *Pointer);
  void store(const Place *P, Value *V);
  void assign(Object &Leaf, Datum D);
  bool mayWrite(Value *Root);
  /// The Region, or Choice of them, that some kind of array covers.
  const Place *regionOf(const Place *Memory);
  const Place *inner(const Place *Region, Value *Index, int Rank);
  Value *arrayAt(const Place &Region);
  /// Likewise, where its elements will not be used.
  Value *outlineAt(const Place &Region);
  Value *shapeOf(const Place *Region);
  const Place *elementAt(const Place *Table, clang::QualType T, Value *K,
                         llvm::StringRef Name);
  void overwrite(const Place *To, const Place *From);
  /// Runs `Body`, which may change nothing that it did not make.
  void withoutEffects(llvm::StringRef Within, Action Body);

  // Owners.cpp: which memory an `Array` has.
  void lend(ValueRange &Addresses);
  bool isPinned(const Value *Root) const;
  Value *addressOf(const Object &Leaf);
  /// The leaf that stands for an `Array`, which may have come as two arguments.
  const Place *ownerAt(const Place *Leaf, bool ToAssign);
  const Place *elementsOf(Object &Owner);
  Value *moveFrom(Object &Owner);
  void replace(Object &Owner, Value *Array);
  void replaceAfterCall(Object &Owner, Value *Array, bool MayBeKept);
  bool writesCopy(const CallersArray &One) const;
  bool hasUnpublished() const;
  void publish();
  void publishBeforeCheck(Value *Holds);
  void markKeptResults();

  // Cells.cpp: numbers and Vecs that are passed in memory.
  Value *cellOf(const Object &Leaf, Value *V);
  Value *valueIn(const Object &Leaf, Value *Cell);
  void storeHome(const Object &Leaf, Value *V);

  // Aggregates.cpp: making and copying objects.
  void construct(const clang::CXXConstructExpr &E, Object &Into);
  void initialiseMembers(const clang::CXXConstructorDecl &Constructor);
  void initialiseParts(const Expr &E, llvm::ArrayRef<Expr *> Parts,
                       const Expr *Filler, Object &Into);
  void listElements(const Expr *E, clang::QualType T, Values &Elements);
  void initialiseTable(const Expr *E, Object &Into);
  Value *table(clang::QualType T, ValueRange Elements);
  void closure(const clang::LambdaExpr &E, Object &Into);
  void copyElements(const clang::ArrayInitLoopExpr &E, Object &Into);
  void zero(Object &O);
  void copy(Object &To, const Place *From);
  void takeOver(Object &To, const Object &From);
  void copyOver(const Place *To, const Place *From, clang::QualType T);
  Values listed(const Place *List);

  // Constants.cpp
  Value *constantNumber(Scalar S, const clang::APValue &V);
  std::optional<Datum> fold(const Expr &E);
  void materialise(const clang::APValue &V, Object &Into);
  void listConstants(const clang::APValue &V, clang::QualType T, Values &Out);
  const Place *global(const clang::ValueDecl &D);
  void initialiseConstant(Object &O, const clang::VarDecl &D);
  Value *constantTable(const clang::APValue &V, const Object &Into);

  // Calls.cpp
  Datum call(const clang::CallExpr &E, Object *Into);
  const Place *argument(const Expr &E);
  const Place *pointerTo(const clang::FunctionDecl &F);
  void callPlace(const Place *Callee, Arguments Given, Object *Result);
  void invoke(const Call &C);
  bool checkRecursion(const clang::FunctionDecl &Callee);
  /// Runs `Body` in a frame with the parameters bound.
  void enter(const Call &C, Action Body);
  void bindCaptures(const clang::CXXRecordDecl &Closure, const Place *Self);
  void runBody();

  // Functions.cpp: defining a function of Core.
  Object *leafAt(Object &Argument, const Port &At);
  const Place *placeAt(const Place *Argument, llvm::ArrayRef<unsigned> Path);
  void receive(Object &Leaf, const Port &At, ValueRange &All);
  void send(const Place *P, const Port &At, Values &All);
  /// Starts again if this is news about a port of the function being defined.
  void learn(size_t Position, Habit H);
  /// The port whose memory `Array` is part of, if any.
  std::optional<size_t> portOf(Value *Array) const;
  void checkAssignedParameter(Object &Leaf);
  Statements prologueOf(const clang::FunctionDecl &F);

  // OutlinedCalls.cpp: calling one.
  void callOutlined(const Call &C);

  // Contracts.cpp: written types, and what the user claims.
  struct Subject {
    clang::QualType Written;
    const Place *At;
    std::string Name;
    /// It goes to Core, where a number with no value is 0.
    bool IsPassed = false;
  };
  /// Called for each leaf with a written type, once the names are bound.
  using OnLeaf = llvm::function_ref<void(const Place *, const Typed &,
                                         const Refinement &)>;
  void conform(llvm::ArrayRef<Subject> All, SizeNames &Names, Mode How,
               OnLeaf Visit = nullptr, Purpose Why = Purpose::Other);
  /// The size names where a lambda was written, if its closure has lost them.
  SizeNames namesAround(const clang::FunctionDecl &Lambda) const;
  void conformParameters(Mode How, OnLeaf Visit = nullptr);
  void conformResult(Mode How, Purpose Why = Purpose::Other);
  void constrain(const Place *Leaf, const Typed &As, const Refinement &R);
  void checkDeclared(Object &Leaf, Mode How);
  Value *actualAt(const Place *Leaf, const WrittenLeaf &Written);
  void claimElements(const Place *Leaf, const Typed &As, const Refinement &R,
                     Mode How, Purpose Why);
  void refineElements(const Place *Leaf, const Refinement &R);

  void contract(const clang::CallExpr &E, llvm::StringRef Name);
  void claimEach(const Expr &Condition,
                 llvm::function_ref<void(Value *)> Claim);
  void absurd();

  // Statements.cpp
  void execute(const Stmt *S);
  void executeOne(const Stmt &S);
  void executeAll(Statements All);
  void whileLive(Action Rest);
  void ifStatement(const clang::IfStmt &S, Statements Rest);
  void switchStatement(const clang::SwitchStmt &S);
  const Place *elidedBy(const clang::ReturnStmt &S) const;
  void returnStatement(const clang::ReturnStmt &S);
  void leave(Object *Flag);
  void declaration(const clang::VarDecl &D);
  void bind(const clang::ValueDecl &D, const Place *P);

  // Loops.cpp
  struct LoopParts {
    const Stmt &Whole;
    /// Null for a loop that tests at its end, or never.
    llvm::function_ref<Value *()> Test;
    Action Body;
    /// Runs unless the body left the loop, and returns whether to go on.
    llvm::function_ref<Value *()> Step;
    /// It walks the axes of an array, and so may be short.
    bool OverAxes = false;
    Object *Counter = nullptr;
  };
  Value *pass(const LoopParts &Parts);
  bool unroll(const LoopParts &Parts);
  void loop(const LoopParts &Parts);
  void loopStatement(const Stmt &S, const Stmt *Variable, const Expr *Condition,
                     Action Body, const Expr *Increment);
  void doStatement(const clang::DoStmt &S);
  void rangeStatement(const clang::CXXForRangeStmt &S);

  // Builtins.cpp
  bool builtin(const Call &C);
  const Place *copyBytes(const clang::CallExpr &E);

  // Standard.cpp
  bool standardFunction(const Call &C);
  bool arrayMember(const Call &C, clang::QualType Table);
  struct Extreme;
  std::optional<Extreme> extreme(const Expr &E);
  Value *extremeValue(const Expr &E);

  // ArrayComparison.cpp
  bool compareArrays(const Call &C);

  Program &P;
  clang::ASTContext &AST;
  Emitter B;
  State S;
  /// Null if there are no rules.
  std::unique_ptr<Rewriter> Rules;

  Frame *Top = nullptr;
  /// The frame of the function being defined.
  Frame *Outermost = nullptr;
  const Signature *Defining = nullptr;
  unsigned Depth = 0;

  /// How the user's code spells the array being indexed.
  llvm::StringRef Indexed;
  /// The last block that ended in `absurd()`, and so left objects with no
  /// value.
  const Block *Absurd = nullptr;
  /// What is being evaluated is a constant expression to C++.
  bool InConstant = false;
  /// The flags and pragmas at the user's last call that is still running.
  clang::FPOptions CallersFloats;
  /// Whether a float has been used, and whether one has been computed.
  bool UsesFloats = false;
  bool ComputesFloats = false;
  /// The operation that each `*` last made, unless it was folded away.
  llvm::DenseMap<const Expr *, const Op *> Products;
  /// The large constant arrays, which are made once for the whole function.
  llvm::DenseMap<const clang::APValue *, Value *> Tables;
  /// Something has been stored through a parameter.
  bool WroteParameter = false;
  /// Counts assignments and stores.
  unsigned Writes = 0;

  /// Within an `imap` and the like: what was there before it.
  struct Barrier {
    llvm::StringRef Within;
    unsigned Serial = 0;
    unsigned Time = 0;
  } Pure;

  /// The leaves of the arguments of the function being defined.
  llvm::SmallVector<Object *, 8> ParameterLeaves;
  std::deque<CallersArray> Lent;
  /// The block in which the outermost barrier stands, until what was assigned
  /// before it has been published there.
  Block *BeforeBarrier = nullptr;
  /// An array has been published on a path that may go on.
  bool HasPublished = false;
  llvm::DenseMap<std::pair<uint64_t, const Site *>, const Site *> Sites;
  std::deque<Lexical> Scopes;
  std::deque<Constraint> Constraints;
};

} // namespace arx::reflection

#endif
