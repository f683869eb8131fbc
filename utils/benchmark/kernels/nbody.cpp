// The pull of all bodies on each.

#include "common.hpp"

struct Pull {
  float x, y, z;
};

[[arx::extract]] void nbody(View<float, 3, n> at, View<float, n> mass,
                            Ref<float, 3, n> out) {
  auto add = [](Pull p, Pull q) {
    return Pull{p.x + q.x, p.y + q.y, p.z + q.z};
  };
  for (Int i = 0; i < mass.extent(0); ++i) {
    Pull total = reduce(add, Pull{0, 0, 0}, mass.extent(0), [&](Int j) {
      float x = at(0, j) - at(0, i);
      float y = at(1, j) - at(1, i);
      float z = at(2, j) - at(2, i);
      float square = x * x + y * y + z * z + softening;
      float strength = mass(j) / (square * std::sqrt(square));
      return Pull{x * strength, y * strength, z * strength};
    });
    out(0, i) = total.x;
    out(1, i) = total.y;
    out(2, i) = total.z;
  }
}

void run(const Problem &p) {
  nbody({p.a, 3, p.n}, {p.b, p.n}, {p.out, 3, p.n});
}

const Kernels kernels = {{"nbody", run}};
