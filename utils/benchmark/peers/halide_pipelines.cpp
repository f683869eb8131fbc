// Halide pipelines with schedules written by hand. This program compiles them
// for the host into the current folder, and halide.cpp calls them.

#include "../harness.hpp"
#include <Halide.h>

using namespace Halide;

namespace {

const Target target = get_host_target()
                          .with_feature(Target::NoAsserts)
                          .with_feature(Target::NoBoundsQuery);
const int lanes = target.natural_vector_size<float>();

// Halide lists axes from the innermost out.
const Var x("x"), y("y"), z("z"), xi("xi"), yi("yi"), lane("lane");

/// Every pipeline takes three inputs, and all arrays have three axes.
ImageParam a(Float(32), 3, "a");
ImageParam b(Float(32), 3, "b");
ImageParam c(Float(32), 3, "c");

/// Each task is a band of rows, computed in vectors.
void by_bands(Func &out, int rows) {
  out.split(y, y, yi, rows, TailStrategy::GuardWithIf)
      .parallel(y)
      .vectorize(x, lanes);
}

/// The sum of `term(i)` for `i` below `length`, at each point of `consumer`'s
/// loop `level`, in several vectors.
template <class F>
Expr total(const Expr &length, Func consumer, const Var &level, F term) {
  const int width = 2 * lanes;
  Func parts;
  Func sum;
  RDom step(0, length / width);
  RDom across(0, width);
  RDom rest(length / width * width, length % width);
  parts(lane, y) += term(step * width + lane);
  sum(y) += parts(across, y);
  sum(y) += term(rest);
  parts.compute_at(consumer, level)
      .vectorize(lane, width)
      .update()
      .vectorize(lane, width);
  sum.compute_at(consumer, level).update(0).atomic().vectorize(across);
  sum.update(1).unscheduled();
  return sum(y);
}

void logistic(Func &out) {
  out(x, y, z) = 1 / (1 + exp(-a(x, y, z)));
  out.split(x, x, xi, 8192).parallel(x).vectorize(xi, 2 * lanes);
}

void squared_error(Func &out) {
  constexpr int piece = 16384;
  Expr whole = a.width() / piece;
  auto squares_from = [](const Expr &first) {
    return [=](const Expr &i) {
      Expr d = a(first + i, 0, 0) - b(first + i, 0, 0);
      return d * d;
    };
  };
  Func pieces;
  pieces(y) = total(piece, pieces, y, squares_from(y * piece));
  out(x, y, z) =
      (sum(pieces(RDom(0, whole))) +
       total(a.width() % piece, out, y, squares_from(whole * piece))) /
      2;
  pieces.compute_root().parallel(y, 4, TailStrategy::GuardWithIf);
}

void axpy(Func &out) {
  out(x, y, z) = undef<float>();
  out(x, y, z) += axpy_factor * a(x, y, z);
  out.update().vectorize(x, lanes, TailStrategy::GuardWithIf);
}

void transposed_sum(Func &out) {
  Func block;
  Func turned;
  block(x, y) = a(x, y, 0);
  turned(x, y) = block(y, x);
  out(x, y, z) = turned(x, y) + b(x, y, z) * b(x, y, z);
  out.tile(x, y, xi, yi, 16, 8).vectorize(xi).unroll(yi).parallel(y, 4);
  block.compute_at(out, x).vectorize(x).unroll(y);
  turned.compute_at(out, x).vectorize(x).unroll(y);
}

void pool(Func &out) {
  out(x, y, z) = (a(2 * x, 2 * y, z) + a(2 * x + 1, 2 * y, z) +
                  a(2 * x, 2 * y + 1, z) + a(2 * x + 1, 2 * y + 1, z)) /
                 4;
  by_bands(out, 16);
}

void blur(Func &out) {
  Func across;
  across(x, y) = (a(x, y, 0) + a(x + 1, y, 0) + a(x + 2, y, 0)) / 3;
  out(x, y, z) = (across(x, y) + across(x, y + 1) + across(x, y + 2)) / 3;
  out.split(y, y, yi, 32).parallel(y).vectorize(x, lanes);
  across.store_at(out, y).compute_at(out, yi).vectorize(x, lanes);
}

void convolution(Func &out) {
  Func weights;
  weights(x, y) = b(x, y, 0);
  Expr sum = 0.0F;
  for (int tap = 0; tap < 25; ++tap)
    sum += weights(tap % 5, tap / 5) * a(x + tap % 5, y + tap / 5, z);
  out(x, y, z) = sum;
  out.tile(x, y, xi, yi, lanes, 4).vectorize(xi).unroll(yi).parallel(y, 4);
  weights.compute_at(out, y).unroll(x).unroll(y);
}

/// One step, on the interior.
void jacobi(Func &out) {
  out(x, y, z) =
      (a(x, y - 1, z) + a(x, y + 1, z) + a(x - 1, y, z) + a(x + 1, y, z)) / 4;
  by_bands(out, 32);
}

void softmax(Func &out) {
  Func tops;
  Func top;
  Func e;
  RDom step(0, (a.width() + lanes - 1) / lanes);
  tops(lane, y) = a(lane, y, 0);
  tops(lane, y) =
      max(tops(lane, y), a(min(step * lanes, a.width() - lanes) + lane, y, 0));
  top(y) = maximum(tops(RDom(0, lanes), y));
  e(x, y) = exp(a(x, y, 0) - top(y));
  out(x, y, z) = e(x, y) * (1 / total(a.width(), out, yi,
                                      [&](const Expr &i) { return e(i, y); }));
  by_bands(out, 16);
  tops.compute_at(out, yi).vectorize(lane).update().vectorize(lane);
  top.compute_at(out, yi);
  e.compute_at(out, yi).store_in(MemoryType::Stack).vectorize(x, lanes);
}

void layer_norm(Func &out) {
  Expr mean =
      total(a.width(), out, yi, [](const Expr &i) { return a(i, y, 0); }) /
      a.width();
  Expr squares = total(a.width(), out, yi, [&](const Expr &i) {
    return (a(i, y, 0) - mean) * (a(i, y, 0) - mean);
  });
  Expr scale = 1 / sqrt(squares / a.width() + norm_epsilon);
  out(x, y, z) = (a(x, y, z) - mean) * scale * b(x, 0, 0) + c(x, 0, 0);
  by_bands(out, 16);
}

void column_sums(Func &out) {
  constexpr int bands = 8;
  Func parts;
  Expr rows = a.height() / bands;
  RDom row(0, rows);
  RDom rest(rows * bands, a.height() % bands);
  parts(x, y) += a(x, y * rows + row, 0);
  out(x, y, z) = sum(parts(x, RDom(0, bands))) + sum(a(x, rest, 0));
  parts.compute_root().vectorize(x, lanes);
  parts.update()
      .reorder(x, row)
      .vectorize(x, lanes, TailStrategy::GuardWithIf)
      .parallel(y);
  out.vectorize(x, lanes);
}

void nbody(Func &out) {
  Func pull;
  RDom other(0, a.width());
  auto d = [&](int axis) { return a(other, axis, 0) - a(x, axis, 0); };
  Expr square = d(0) * d(0) + d(1) * d(1) + d(2) * d(2) + softening;
  // Left to itself, Halide would use an estimate of the root.
  Expr strength = strict_float(b(other, 0, 0) / (square * sqrt(square)));
  pull(x) = Tuple(0.0F, 0.0F, 0.0F);
  pull(x) = Tuple(pull(x)[0] + d(0) * strength, pull(x)[1] + d(1) * strength,
                  pull(x)[2] + d(2) * strength);
  out(x, y, z) = mux(y, {pull(x)[0], pull(x)[1], pull(x)[2]});
  out.bound(y, 0, 3)
      .split(x, x, xi, 2 * lanes)
      .reorder(xi, y, x)
      .vectorize(xi)
      .unroll(y)
      .parallel(x);
  pull.compute_at(out, x).vectorize(x).update().vectorize(x);
}

void matvec(Func &out) {
  out(x, y, z) = total(a.width(), out, yi,
                       [](const Expr &i) { return a(i, y, 0) * b(i, 0, 0); });
  out.split(y, y, yi, 32).parallel(y);
}

/// Packs a panel of the right-hand matrix for each task, and keeps a tile of
/// the result in registers.
template <class Right, class Finish>
void multiply(Func &out, Right right, Finish finish) {
  Func panel;
  Func tile;
  RDom q(0, a.width());
  panel(x, y, z) = right();
  tile(x, y, z) += a(q, y, z) * panel(x, q, z);
  out(x, y, z) = finish(tile(x, y, z));
  out.tile(x, y, xi, yi, (lanes == 16 ? 4 : 2) * lanes, 6)
      .reorder(xi, yi, y, x, z)
      .fuse(x, z, x)
      .parallel(x)
      .vectorize(xi, lanes)
      .unroll(xi)
      .unroll(yi);
  panel.compute_at(out, x).vectorize(x, lanes).unroll(x);
  tile.compute_at(out, y).vectorize(x, lanes).unroll(x).unroll(y);
  tile.update().reorder(x, y, q).vectorize(x, lanes).unroll(x).unroll(y);
}

Expr as_it_is(const Expr &sum) { return sum; }

void matmul(Func &out) {
  multiply(out, [] { return b(x, y, z); }, as_it_is);
}

void matmul_transposed(Func &out) {
  multiply(out, [] { return b(y, x, z); }, as_it_is);
}

void dense_layer(Func &out) {
  multiply(
      out, [] { return b(x, y, z); },
      [](const Expr &sum) { return max(sum + c(x, 0, 0), 0); });
}

} // namespace

int main() {
  for (ImageParam input : {a, b, c})
    for (int axis = 0; axis < 3; ++axis)
      input.dim(axis).set_min(0);
  const std::map<std::string, void (*)(Func &)> pipelines = {
      ARRAY_KERNELS,
      PRODUCT_KERNELS,
  };
  try {
    for (const auto &[name, define] : pipelines) {
      Func out(name);
      define(out);
      out.compile_to_object(name + ".o", {a, b, c}, "pipeline_" + name,
                            target.with_feature(Target::NoRuntime));
    }
    compile_standalone_runtime("runtime.o", target);
  } catch (const Halide::Error &error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
