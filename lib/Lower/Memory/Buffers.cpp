// Finds memory for arrays: the stack for small ones of constant size, and
// otherwise a heap buffer that each place in the code keeps between its runs.

#include "Lower/Emit.h"
#include "Support/Transformation.h"

namespace arx::loops {

static Transformation OnStack("array-on-stack");
static Transformation Reused("reuse-buffer");
static Transformation TakenOver("take-over-idle-buffer");

Buffer &newBuffer(Frame &F) {
  Buffer &Room = F.Buffers.emplace_back();
  F.Live.push_back(&Room);
  F.B.extend(F.Prologue, [&] {
    Room.Pointer = F.B.variable(F.B.zero(Type::pointer()));
    Room.Capacity = F.B.variable(0);
  });
  return Room;
}

Instr *reserve(Frame &F, Buffer &Room, Instr *Bytes) {
  Builder &B = F.B;
  auto Allocate = [&](Instr *Size) {
    B.set(Room.Pointer, B.allocate(Size));
    B.set(Room.Capacity, Size);
  };
  if (!B.isInLoop()) {
    Allocate(Bytes);
    return confine(F, B.get(Room.Pointer), Bytes);
  }
  ++Reused;
  Instr *Capacity = B.get(Room.Capacity);
  B.ifElse(B.lt(Capacity, Bytes), [&] {
    B.free(B.get(Room.Pointer));
    // An array that grows in each round is allocated in few of them.
    Allocate(B.max(Bytes, B.add(Capacity, B.div(Capacity, 2))));
  });
  return confine(F, B.get(Room.Pointer), Bytes);
}

static Instr *onStack(Frame &F, const Instr *Bytes) {
  const std::optional<int64_t> Size = asInt(Bytes);
  if (!Size || *Size < 0 ||
      *Size > std::min(F.Plan.Limits.MaxStackArray, F.StackLeft))
    return nullptr;
  ++OnStack;
  F.StackLeft -= *Size;
  return F.B.stack(*Size);
}

Instr *scratch(Frame &F, Instr *Count, Scalar Element) {
  Instr *Bytes = F.B.mul(Count, byteWidth(Element));
  Instr *Memory = onStack(F, Bytes);
  return Memory ? Memory : reserve(F, newBuffer(F), Bytes);
}

void allocate(Frame &F, Array &A, const Value *V) {
  Instr *Bytes = bytesOf(F, A);
  A.Region = regionFor(F, V);
  const bool IsSmall = F.Plan.Places.Arrays.at(V).Kind == Storage::Home::Stack;
  A.Data = IsSmall ? onStack(F, Bytes) : nullptr;
  if (A.Data)
    return;
  // Arrays that share memory must share a region.
  auto *Idle = find_if(F.Idle, [&](const Buffer *Room) {
    return (Room->Region == TravellingRegion) == (A.Region == TravellingRegion);
  });
  if (Idle == F.Idle.end()) {
    A.Owner = &newBuffer(F);
    A.Owner->Region = A.Region;
  } else {
    ++TakenOver;
    A.Owner = F.Live.emplace_back(*Idle);
    A.Region = A.Owner->Region;
    F.Idle.erase(Idle);
  }
  A.Data = reserve(F, *A.Owner, Bytes);
}

void swapBuffers(Frame &F, Buffer &X, Buffer &Y) {
  for (auto [Left, Right] :
       {std::pair(X.Pointer, Y.Pointer), std::pair(X.Capacity, Y.Capacity)}) {
    Instr *Old = F.B.get(Left);
    F.B.set(Left, F.B.get(Right));
    F.B.set(Right, Old);
  }
}

static void freeMemory(Builder &B, const Buffer &Room) {
  if (!Room.Pointer)
    return;
  Instr *Pointer = B.get(Room.Pointer);
  B.ifElse(B.lt(0, B.get(Room.Capacity)), [&] { B.free(Pointer); });
}

void makeEmpty(Frame &F, Buffer &Room) {
  if (!Room.Pointer)
    return;
  freeMemory(F.B, Room);
  F.B.set(Room.Pointer, F.B.zero(Type::pointer()));
  F.B.set(Room.Capacity, 0);
}

void retire(Frame &F, Buffer &Room) {
  Room.Holds = nullptr;
  if (!F.B.isInLoop())
    freeMemory(F.B, {std::exchange(Room.Pointer, nullptr), Room.Capacity});
  else if (Room.IsRenewed)
    makeEmpty(F, Room);
  else if (Room.Region)
    F.Idle.push_back(&Room);
}

void finish(Frame &F) {
  for (const Buffer &Room : F.Buffers)
    freeMemory(F.B, Room);
  F.Fn.Body.insert(F.Fn.Body.begin(), F.Prologue.begin(), F.Prologue.end());
}

} // namespace arx::loops
