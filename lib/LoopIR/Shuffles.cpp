// Groups the gathers and scatters of a block that lie in one stretch of memory,
// and covers each stretch with whole vectors.
//
// A load may cover elements between those that are wanted, but none outside
// them.

#include "LoopIR/Builder.h"
#include "LoopIR/Passes.h"
#include "Support/Transformation.h"

using namespace llvm;

namespace arx::loops {

static Transformation ShuffledLoads("shuffle-loads");
static Transformation ShuffledStores("shuffle-stores");
static Transformation Interleaved("interleave-accesses");

using LaneList = SmallVector<int64_t, 32>;

namespace {

struct Member {
  Instr *Access;
  /// The element of each lane, counted from the group's base.
  LaneList Places;
};

/// Accesses of one kind, in program order.
struct Group {
  Instr *Base;
  /// Of each member's vector.
  Type Ty;
  Instr *Mask;
  unsigned Region;
  bool Stores;
  /// The elements that the members lie between.
  int64_t First;
  int64_t End;
  SmallVector<Member, 4> Members;

  int64_t lanes() const { return Ty.Lanes; }
  bool isDense() const {
    return End - First == lanes() * static_cast<int64_t>(Members.size());
  }
  Instr *pointer(Builder &B, int64_t Place) const {
    return B.offset(Base, Place, byteWidth(Ty.Element));
  }
};

} // namespace

/// A group of just this access, if its lanes are nearby.
static std::optional<Group> groupOf(Instr &I) {
  if (!I.takes(OperandName::Indices) || !I.indices()->isConstant())
    return std::nullopt;
  const bool Stores = I.is(InstrTrait::Writes);
  const Type Ty = I.accessedType();
  LaneList Places(I.indices()->Bits.begin(), I.indices()->Bits.end());
  if (Places.size() != Ty.Lanes ||
      !all_of(Places, [](int64_t N) { return llvm::isInt<32>(N); }) ||
      !schedule::areNearby(Places) ||
      (Stores && DenseSet<int64_t>(from_range, Places).size() < Ty.Lanes))
    return std::nullopt;
  auto [Base, Shift] = splitOffset(I.pointer(), byteWidth(Ty.Element));
  if (!llvm::isInt<32>(Shift))
    Base = I.pointer();
  else
    for (int64_t &Place : Places)
      Place += Shift;
  return Group{Base,
               Ty,
               I.mask(),
               I.Region,
               Stores,
               *min_element(Places),
               *max_element(Places) + 1,
               {{&I, Places}}};
}

/// Whether the groups are known to have no element in common.
static bool areApart(const Group &G, const Group &New) {
  return G.Base == New.Base && G.Ty == New.Ty &&
         none_of(G.Members, [&](const Member &Old) {
           return any_of(Old.Places, [&](int64_t Place) {
             return is_contained(New.Members[0].Places, Place);
           });
         });
}

/// Adds the one member of `New`, if that takes no more vectors of memory.
static bool join(Group &G, const Group &New) {
  const int64_t First = std::min(G.First, New.First);
  const int64_t End = std::max(G.End, New.End);
  auto Vectors = [&](int64_t Size) { return divideCeil(Size, G.lanes()); };
  if (std::tie(G.Base, G.Ty, G.Mask, G.Region, G.Stores) !=
          std::tie(New.Base, New.Ty, New.Mask, New.Region, New.Stores) ||
      Vectors(End - First) > Vectors(G.End - G.First))
    return false;
  G.First = First;
  G.End = End;
  G.Members.push_back(New.Members[0]);
  return true;
}

/// Whether a mask has the lanes below some count, which may be any number.
static bool isPrefix(const Instr &Mask) {
  return Mask.computes(OpKind::Lt) && isSigned(Mask.lhs()->Ty.Element) &&
         Mask.lhs()->isConstant() && Mask.rhs()->Code == Opcode::Splat &&
         equal(Mask.lhs()->Bits, seq<int64_t>(Mask.Ty.Lanes));
}

/// For each of `Size` elements from `Start`, whether a wanted lane has it.
static Instr *maskOfElements(Builder &B, const Group &G, int64_t Start,
                             int64_t Size) {
  // The lanes that have each element, lowest first.
  SmallVector<LaneList, 0> Owners(Size);
  for (int64_t Lane = 0; Lane < G.lanes(); ++Lane)
    for (const Member &M : G.Members)
      if (const int64_t K = M.Places[Lane] - Start; K >= 0 && K < Size)
        Owners[K].push_back(Lane);
  auto Nth = [&](size_t N, int64_t None) {
    return map_to_vector<32>(Owners, [&](const LaneList &Lanes) {
      return N < Lanes.size() ? Lanes[N] : None;
    });
  };

  const Type Bools = Type::number(Scalar::Bool, Size);
  if (!G.Mask || G.Mask->isConstant())
    return B.constant(Bools,
                      map_to_vector<32>(Owners, [&](auto &Lanes) -> int64_t {
                        return any_of(Lanes, [&](int64_t Lane) {
                          return !G.Mask || G.Mask->bitsAt(Lane);
                        });
                      }));
  if (isPrefix(*G.Mask)) {
    Instr *Count = G.Mask->rhs()->value();
    return B.lt(B.constant(Type::number(Count->Ty.Element, Size),
                           Nth(0, maxIntN(bitWidth(Count->Ty.Element)))),
                Count);
  }
  Instr *Wanted = B.zero(Bools);
  for (size_t N = 0; any_of(Owners, [&](auto &Own) { return N < Own.size(); });
       ++N)
    Wanted = B.either(Wanted,
                      B.shuffle(G.Mask, B.zero(G.Mask->Ty), Nth(N, G.lanes())));
  return Wanted;
}

static void loadGroup(Builder &B, const Group &G,
                      DenseMap<Instr *, Instr *> &Loaded) {
  const int64_t Size = std::min(G.lanes(), G.End - G.First);
  for (int64_t Next = G.First; Next < G.End; Next += Size) {
    const int64_t Start = std::min(Next, G.End - Size);
    Instr *Part =
        B.load(Type::number(G.Ty.Element, Size), G.pointer(B, Start),
               G.Mask ? maskOfElements(B, G, Start, Size) : nullptr, G.Region);
    for (const Member &M : G.Members) {
      LaneList Sources;
      for (auto [Lane, Place] : enumerate(M.Places)) {
        const int64_t Kept =
            Place < Next ? Size + static_cast<int64_t>(Lane) : -1;
        Sources.push_back(Place >= Next && Place < Start + Size ? Place - Start
                                                                : Kept);
      }
      Instr *&SoFar = Loaded[M.Access];
      SoFar = B.shuffle(Part, SoFar ? SoFar : Part, Sources);
    }
  }
}

static void storeGroup(Builder &B, const Group &G) {
  for (int64_t Start = G.First; Start < G.End; Start += G.lanes()) {
    Instr *SoFar = nullptr;
    LaneList Filled(G.lanes(), -1);
    for (const Member &M : G.Members) {
      LaneList Sources = Filled;
      for (auto [Lane, Place] : enumerate(M.Places))
        if (const int64_t K = Place - Start; K >= 0 && K < G.lanes()) {
          Sources[K] = static_cast<int64_t>(Lane);
          Filled[K] = G.lanes() + K;
        }
      Instr *Vector = M.Access->value();
      SoFar = B.shuffle(Vector, SoFar ? SoFar : Vector, Sources);
    }
    const bool IsWhole = G.isDense() && !G.Mask;
    B.store(G.pointer(B, Start), SoFar,
            IsWhole ? nullptr : maskOfElements(B, G, Start, G.lanes()),
            G.Region);
  }
}

static bool canShuffle(const Machine &Target, const Group &G) {
  if (G.Stores && !G.isDense())
    return Target.HasMaskRegisters;
  return !G.Mask || Target.hasMasksFor(G.Ty.Element);
}

/// Whether the members of a group may not be moved past `I`.
static bool separates(const Instr &I, const Group &G) {
  if (!I.is(InstrTrait::Accesses))
    return I.is(InstrTrait::Barrier);
  return (G.Stores || I.is(InstrTrait::Writes)) &&
         (!I.Region || !G.Region || I.Region == G.Region);
}

/// The groups of a block. Loads run with the first member, stores with the
/// last.
static DenseMap<Instr *, Group> findGroups(const Block &Body) {
  /// Bounds the time spent on a long block.
  constexpr size_t MaxOpen = 64;
  DenseMap<Instr *, Group> Closed;
  SmallVector<Group, 0> Open;
  auto CloseIf = [&](function_ref<bool(const Group &)> Ends) {
    erase_if(Open, [&](const Group &G) {
      if (!Ends(G))
        return false;
      Closed[(G.Stores ? G.Members.back() : G.Members.front()).Access] = G;
      return true;
    });
  };
  for (Instr *I : Body) {
    std::optional<Group> Own = groupOf(*I);
    const bool IsFull = Open.size() == MaxOpen;
    // What a group of loads has yet to take in is not known to be apart.
    CloseIf([&](const Group &G) {
      return IsFull ||
             (separates(*I, G) && !(Own && G.Stores && areApart(G, *Own)));
    });
    if (Own && none_of(Open, [&](Group &G) { return join(G, *Own); }))
      Open.push_back(std::move(*Own));
  }
  CloseIf([](const Group &) { return true; });
  return Closed;
}

static void rewrite(Builder &B, const Machine &Target, Block &Body,
                    DenseMap<Instr *, Instr *> &Loaded) {
  DenseMap<Instr *, Group> Groups = findGroups(Body);
  DenseSet<const Instr *> Replaced;
  for (auto &[Place, G] : Groups)
    if (canShuffle(Target, G))
      for (const Member &M : G.Members)
        Replaced.insert(M.Access);

  for (Instr *I : std::exchange(Body, {})) {
    for (Instr *&Operand : I->Operands)
      Operand = Loaded.lookup_or(Operand, Operand);
    for (Block &Inner : I->Blocks)
      rewrite(B, Target, Inner, Loaded);
    if (!Replaced.contains(I)) {
      Body.push_back(I);
    } else if (auto It = Groups.find(I); It != Groups.end()) {
      Group &G = It->second;
      G.Mask = Loaded.lookup_or(G.Mask, G.Mask);
      ++(G.Stores ? ShuffledStores : ShuffledLoads);
      if (G.Members.size() > 1)
        ++Interleaved;
      B.Where = I->Where;
      B.extend(Body,
               [&] { G.Stores ? storeGroup(B, G) : loadGroup(B, G, Loaded); });
    }
  }
}

void shuffleAccesses(Program &P, const Machine &Target) {
  for (Function &Fn : P.Functions) {
    Builder B(P, Fn);
    DenseMap<Instr *, Instr *> Loaded;
    rewrite(B, Target, Fn.Body, Loaded);
  }
}

} // namespace arx::loops
