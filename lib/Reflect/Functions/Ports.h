// Defines and calls functions of Core, whose values pass through ports.

#ifndef ARX_REFLECT_FUNCTIONS_PORTS_H
#define ARX_REFLECT_FUNCTIONS_PORTS_H

#include "Reflect/Context.h"

namespace arx::reflection {

/// Declares `F` in `Out`, and evaluates its body.
void define(Program &P, const clang::FunctionDecl &F, Signature &Out);
void callOutlined(Context &Cx, const Call &C);

/// The leaf of a port, making the objects that references lead to.
Object &leafAt(Context &Cx, Object &Argument, const Port &At);
const Place *placeAt(Context &Cx, const Place *Argument,
                     ArrayRef<unsigned> Path);
/// Fills a leaf from the front of `All`.
void receive(Context &Cx, Object &Leaf, const Port &At, ValueRange &All);
/// Appends the values of a leaf that is not a Cell.
void send(Context &Cx, const Place *P, const Port &At, Values &All);

/// Starts again if this is news about a port of the function being defined.
void learn(Context &Cx, size_t Position, Habit H);
/// The port whose memory `Array` is part of, if any.
std::optional<size_t> portOf(Context &Cx, Value *Array);
/// An assignment to what the caller passed by reference changes the signature.
void checkAssignedParameter(Context &Cx, Object &Leaf);

} // namespace arx::reflection

#endif
