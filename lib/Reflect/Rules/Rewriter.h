// Applies `[[arx::rewrite]]` rules while the user's code is evaluated, and so
// before its helpers have disappeared.
//
// The code as written is always evaluated too, so that it is proved whether or
// not its result is used.

#ifndef ARX_REFLECT_RULES_REWRITER_H
#define ARX_REFLECT_RULES_REWRITER_H

#include "Reflect/Context.h"
#include "Reflect/Rules/Pattern.h"

namespace arx::reflection {

/// The parts of a rule's body: declarations and `expects`, then
/// `return rule(Left, Right)`.
struct RuleBody {
  const clang::FunctionDecl *Source;
  ArrayRef<const clang::Stmt *> Prologue;
  const clang::Expr *Left;
  const clang::Expr *Right;

  static std::optional<RuleBody> of(const Program &P,
                                    const clang::FunctionDecl &F);
};

/// Gives each function variable of a rule a function of which nothing is known.
void bindFunctionVariables(Context &Cx, const clang::FunctionDecl &F,
                           const Arguments &Given);
/// Evaluates `rule(left, right)` to the claim that the two are equal.
void defineRule(Context &Cx, const clang::CallExpr &Source);
Operand evaluateSide(Context &Cx, const clang::Expr &Side);

/// Finds out whether a finished rule may add arithmetic that is undefined where
/// its left side is not.
void reviewArithmetic(const Program &P, Signature &Rule);

/// The signed operations newer than `Time` from which the integers in `V` are
/// computed, leaving out their indices and extents.
SmallVector<Op *> signedArithmeticIn(Value *V, unsigned Time);

class Rewriter {
public:
  explicit Rewriter(Context &Cx);

  /// Each evaluates an operation, and gives it the result that the rules do.
  Value *onOperator(const clang::Expr &Source, ValueRange Operands,
                    function_ref<Value *()> Apply);
  void onCall(const Call &C);
  /// Calls what a rule's function variable stands for, if `To` is that.
  bool callVariable(const Place &To, const Arguments &Given, Object *Result);

  /// What changes after an operation may stop it from being matched.
  void noteWrite(Value *Root) {
    noteChange(Root->Id);
    LastMutation = Changes;
  }
  void noteAssignment(const Object &Leaf) {
    Assigned[&Leaf] = ++Changes;
    if (!Cx.Top->IsLibrary)
      LastMutation = Changes;
  }
  /// A loop may change anything after an operation in it, and before its next
  /// run.
  void noteLoop() { noteChange(0); }

  /// Rewrites a rule's own left side, which finds rules that loop or overlap
  /// even if no code uses them.
  void checkAgainstOthers(const RuleBody &Rule);

  std::vector<RuleBody> All;
  /// In a rule's own proof: a function of which nothing is known but its type.
  DenseMap<const Object *, Function *> Unknown;

private:
  struct Origin {
    Application Made;
    /// The arrays that it may have read are no newer than this `Emitter::now`.
    unsigned Time;
    size_t Changes;
    /// The leaves that it could reach through its arguments.
    SmallSetVector<const Object *, 4> Leaves = {};
    /// The arrays that those and its operands name.
    Values Arrays = {};

    void reach(const Place *At);
  };

  void noteChange(unsigned Age);
  bool isActive() const {
    return !Suspended && !Cx.Top->IsLibrary && !B.Failed;
  }
  bool isIntact(const Origin &Of) const;
  std::string normalForm(Value *V, unsigned Depth = 0) const;
  void withVariables(const RuleBody &Rule, const Match &Found, Action Body);
  State::Trace conditionOf(const RuleBody &Rule, const Match &Found);
  Value *replacement(const RuleBody &Rule, const Match &Found, Value *Original);
  void warnOfOverlap(const RuleBody &A, const RuleBody &B);
  Value *rewrite(const Origin &From, Value *Original);

  Context &Cx;
  Emitter &B;
  DenseMap<Value *, Origin> Origins;
  /// Counts the changes. Arrays are aged by their Id.
  size_t Changes = 0;
  /// `Changes` just after the last that counts for `Application::Mutates`.
  size_t LastMutation = 0;
  /// Each change to an array and its age, unless a later one was to one as old.
  std::vector<std::pair<size_t, unsigned>> Oldest;
  /// The count just after each leaf was last assigned to.
  DenseMap<const Object *, size_t> Assigned;
  /// The rules whose right sides are being evaluated, outermost first.
  SmallVector<const RuleBody *, 4> Applying;
  const RuleBody *LastFired = nullptr;
  bool Suspended = false;
  /// What is evaluated will be thrown away, so nothing is said to fire.
  bool Exploring = false;
  /// The type of each function variable that is in use.
  DenseMap<const Object *, clang::QualType> Wanted;
};

} // namespace arx::reflection

#endif
