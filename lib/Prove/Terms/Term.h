// The logic in which conditions are stated: unbounded integers, truth values,
// floats, index vectors and the contents of arrays.
//
// Terms are unique, so equal ones compare equal by address. The functions that
// make them simplify: integers are polynomials in normal form, and reads look
// through the vectors and arrays that they read.

#ifndef ARX_PROVE_TERMS_TERM_H
#define ARX_PROVE_TERMS_TERM_H

#include "Prove/Terms/Interval.h"
#include <deque>
#include <unordered_map>

namespace arx::proof {

class Pool;
struct Node;

enum class Sort : uint8_t { Int, Bool, Float, Vec, Memory };

/// An unknown, or an unknown function.
struct Symbol {
  /// In order of creation. The variables of binders come before all others.
  unsigned Id = 0;
  Sort Is = Sort::Int;
  /// The type of a float, or of the elements of a Memory.
  Scalar Element = Scalar::I64;
  /// Of the integer, or of each component or element.
  Interval Range = {};
  /// The facts about it allow values that the program cannot give it.
  bool Vague = false;
};

enum class Kind : uint8_t {
#define ARX_TERM(KIND, ...) KIND,
#include "Prove/Terms/Kinds.def"
};

enum KindTrait : uint8_t {
  Plain = 0,
  /// The solver is not told all about it.
  Approximated = 1 << 0,
  /// Its lemmas multiply unknowns.
  Multiplies = 1 << 1,
  Binds = 1 << 2,
  ComparesWithZero = 1 << 3,
  /// The value of an unknown at some position.
  LooksUp = 1 << 4,
};

// clang-format off
enum class Role : uint8_t {
  None, Operand, Lhs, Rhs, Condition, IfTrue, IfFalse, Variable, Body, Count,
  Vec, Start, Position, Shape, Memory, Index, Element
};
// clang-format on

class Term {
public:
  Term() = default;
  explicit Term(const Node *N) : N(N) {}

  const Node *operator->() const { return N; }
  const Node *node() const { return N; }
  bool exists() const { return N != nullptr; }
  /// Whether they are one term. `equal` makes a condition.
  bool operator==(const Term &) const = default;

  /// For a kind that takes a list.
  inline Term operator[](size_t Argument) const;
  // Asking for a role that the kind lacks stops the compiler.
  Term operand() const { return part(Role::Operand); }
  Term lhs() const { return part(Role::Lhs); }
  Term rhs() const { return part(Role::Rhs); }
  Term condition() const { return part(Role::Condition); }
  Term ifTrue() const { return part(Role::IfTrue); }
  Term ifFalse() const { return part(Role::IfFalse); }
  Term variable() const { return part(Role::Variable); }
  Term body() const { return part(Role::Body); }
  Term count() const { return part(Role::Count); }
  Term vec() const { return part(Role::Vec); }
  Term start() const { return part(Role::Start); }
  Term position() const { return part(Role::Position); }
  Term shape() const { return part(Role::Shape); }
  Term memory() const { return part(Role::Memory); }
  Term index() const { return part(Role::Index); }
  Term element() const { return part(Role::Element); }

  inline bool is(Kind K) const;
  bool has(KindTrait Wanted) const;
  /// Whether it is an Operation of this kind.
  bool does(OpKind What) const;
  inline bool isTrue() const;
  inline bool isFalse() const;
  inline std::optional<WideInt> asInt() const;
  inline Pool &pool() const;

private:
  Term part(Role Wanted) const;

  const Node *N = nullptr;
};

using Terms = SmallVector<Term, 4>;
using TermRange = ArrayRef<Term>;

/// Calls `Make` on each member, in order.
Terms mapped(const auto &List, auto Make) {
  return map_to_vector<4>(List, Make);
}

struct Node {
  Kind Form = Kind::Constant;
  Sort Is = Sort::Int;
  Scalar Element = Scalar::I64;
  WideInt Number = 0;
  const Symbol *Head = nullptr;
  Terms Arguments = {};
  SmallVector<WideInt, 2> Factors = {};
  /// Of an integer, or of the components or elements, whatever the facts are.
  Interval Range = {};

  // The pool fills in the rest.
  Pool *Owner = nullptr;
  unsigned Id = 0;
  unsigned Depth = 0;
  /// How deeply binders are nested in it.
  unsigned Level = 0;
  /// The Ids of its free symbols, ascending.
  SmallVector<unsigned, 4> Symbols = {};
  /// It mentions a vague symbol, or a function that the solver is not told all
  /// about.
  bool Vague = false;
  /// Its lemmas multiply unknowns.
  bool Nonlinear = false;

  unsigned newestSymbol() const { return Symbols.empty() ? 0 : Symbols.back(); }
};

Term Term::operator[](size_t Argument) const { return N->Arguments[Argument]; }
bool Term::is(Kind K) const { return N->Form == K; }
bool Term::isTrue() const { return is(Kind::Constant) && N->Number == 1; }
bool Term::isFalse() const { return is(Kind::Constant) && N->Number == 0; }
Pool &Term::pool() const { return *N->Owner; }
std::optional<WideInt> Term::asInt() const {
  return is(Kind::Constant) ? std::optional(N->Number) : std::nullopt;
}

/// Owns terms and symbols.
class Pool {
public:
  /// Symbols with a smaller Id are the variables of binders.
  static constexpr unsigned FirstFree = 1024;

  explicit Pool(unsigned MaxRank) : MaxRank(MaxRank) {}

  /// The term for `N` exactly as it is written.
  Term intern(Node N);
  Term integer(WideInt Value);
  Term truth(bool Value);
  Term real(Scalar S, uint64_t Bits);

  const Symbol *declare(Symbol S);
  /// The Id that the next symbol will have.
  unsigned nextSymbol() const { return FirstFree + Symbols.size(); }
  Term apply(const Symbol *Head, TermRange Arguments = {});
  /// A new unknown about which nothing is known.
  Term variable(Sort Is) { return apply(declare({.Is = Is})); }
  /// The variable of each binder at that level.
  Term boundVariable(unsigned Level, Sort Is);

  const unsigned MaxRank;
  /// What `read` has answered: memory shares much of its history.
  DenseMap<std::pair<const Node *, const Node *>, Term> Reads;

private:
  std::deque<Node> Nodes;
  std::deque<Symbol> Symbols;
  std::unordered_map<unsigned, Symbol> BoundSymbols;
  std::unordered_multimap<uint64_t, const Node *> ByHash;
};

/// The term exactly as it is written. Only the functions below should call it.
inline Term written(Kind Form, Sort Is, TermRange Arguments,
                    Interval Range = {}, WideInt Number = 0) {
  return Arguments.front().pool().intern({.Form = Form,
                                          .Is = Is,
                                          .Number = Number,
                                          .Arguments = Terms(Arguments),
                                          .Range = Range});
}

inline bool isOlder(Term A, Term B) { return A->Id < B->Id; }

// Integers.

struct Addend {
  WideInt Factor;
  Term Atom;
};

/// A polynomial is its offset plus its addends.
SmallVector<Addend, 4> addends(Term T);
WideInt offset(Term T);
/// The atoms that an addend multiplies.
Terms factors(Term Atom);
/// The factor with which `Atom` is added into `T`.
WideInt coefficient(Term T, Term Atom);
/// The addend that mentions the newest symbol; no atom for a constant.
Addend leadingAddend(Term T);
/// The addends of `T` whose atom satisfies `Keep`, without the offset.
Term partOf(Term T, function_ref<bool(Term)> Keep);
/// The monomial without one occurrence of `Factor`; null if it has none.
Term cofactor(Term Monomial, Term Factor);

Term operator+(Term A, Term B);
Term operator-(Term A, Term B);
Term operator*(Term A, Term B);
Term operator*(WideInt Factor, Term A);
inline Term operator-(Term A) { return WideInt{-1} * A; }
inline Term operator+(Term A, WideInt B) { return A + A.pool().integer(B); }
inline Term operator-(Term A, WideInt B) { return A + -B; }
Term multiplied(Pool &P, TermRange Factors);
Term floorDiv(Term A, WideInt Divisor);
Term quotient(Term A, Term B);
Term remainder(Term A, Term B);
Term wrap(Term A, Interval Into);
inline Term modulo(Term A, WideInt Divisor) {
  return wrap(A, {0, Divisor - 1});
}
Term powerOfTwo(Term Exponent);
Term minimum(Term A, Term B);
Term maximum(Term A, Term B);

/// What an Operation term computes.
struct Operator {
  OpKind Does;
  MathFn Fn = MathFn::Exp;
};

/// An operation with a result of type `Result`. On integers it is And, Or, Xor,
/// Shr or Math, on two's complement numbers of unbounded width.
Term operation(Operator What, Scalar Result, TermRange Arguments);
Operator operatorOf(Term Operation);
/// And, Or, Xor or Shr on integers, as arithmetic where it can be.
Term bitwise(OpKind Does, Scalar S, Term A, Term B);
/// The value of a float that is a constant.
std::optional<double> floatValue(Term Float);
Term floorOf(Term Float);
Term ceilingOf(Term Float);

// Conditions.

Term nonNegative(Term A);
Term operator!(Term A);
Term conjunction(Pool &P, TermRange Conditions);
inline Term operator&&(Term A, Term B) { return conjunction(A.pool(), {A, B}); }
inline Term operator||(Term A, Term B) { return !(!A && !B); }
inline Term implies(Term A, Term B) { return !(A && !B); }
inline Term operator<=(Term A, Term B) { return nonNegative(B - A); }
inline Term operator<(Term A, Term B) { return nonNegative(B - A - 1); }
inline Term operator<=(Term A, WideInt B) { return nonNegative(-A + B); }
inline Term operator>=(Term A, WideInt B) { return nonNegative(A - B); }
/// For any sort but Memory.
Term equal(Term A, Term B);
inline Term equal(Term A, WideInt B) { return equal(A, A.pool().integer(B)); }
Term within(Term A, Interval Range);
/// `0 <= Index < Count`.
inline Term below(Term Index, Term Count) {
  return Index >= 0 && Index < Count;
}
Term isNaN(Term Float);
/// 1 where the condition holds, and 0 elsewhere.
Term indicator(Term Condition);
Term choice(Term Condition, Term A, Term B);
/// The operands of an And, or else the condition alone.
Terms conjuncts(Term Condition);

/// Binds `Variable`, which was made by `Pool::variable`.
Term forAll(Term Variable, Term Body);
Term forEachBelow(Term Count, function_ref<Term(Term)> Holds);

// Vectors and memory.

Term tuple(Pool &P, TermRange Components);
Term build(Term Length, Term Variable, Term Component);
Term concat(Term V, Term W);
Term slice(Term V, Term First, Term Length);
Term length(Term V);
Term get(Term V, Term Position);
inline Term get(Term V, WideInt Position) {
  return get(V, V.pool().integer(Position));
}
Term product(Term V, WideInt AtLeast);
Term ravel(Term Index, Term Shape);
Term unravel(Term Position, Term Shape);
/// Whether an index as long as the shape lies within it.
Term inShape(Term Index, Term Shape);

/// `Index` as a Tuple if the shape is one, and as it is otherwise.
Term indexInto(Term Shape, Term Index);

Term table(Term Variable, Term Element, Scalar S);
Term write(Term Memory, Term Index, Term Element);
Term read(Term Memory, Term Index);

/// The sum of `Summand` for each `Variable` from 0 and below `Count`. The
/// summand's range has nothing below 0.
Term total(Term Variable, Term Summand, Term Count);
Term total(Term Summands, Term Count);

Sort sortOf(Scalar S);

} // namespace arx::proof

#endif
