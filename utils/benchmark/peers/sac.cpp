// Runs a SaC program, which sac.py writes, as a coroutine of the harness. The
// program calls its kernel in an endless loop, and pauses after each call.

#include "../harness.hpp"
#include <algorithm>
#include <malloc.h>
#include <string>
#include <ucontext.h>
#include <vector>

extern "C" int sac_main(int argc, char **argv);

namespace {

const Problem *problem;
ucontext_t harness;
ucontext_t program;

void start_program() {
  std::string words[] = {"sac", "-mt", std::to_string(problem->threads)};
  char *arguments[] = {words[0].data(), words[1].data(), words[2].data(),
                       nullptr};
  sac_main(3, arguments);
}

void resume(const Problem &p) {
  if (!problem) {
    problem = &p;
    // SaC allocates each result, so keep freed memory mapped.
    mallopt(M_MMAP_MAX, 0);
    mallopt(M_TRIM_THRESHOLD, 1 << 30);
    static std::vector<char> stack(1 << 20);
    getcontext(&program);
    program.uc_stack = {stack.data(), 0, stack.size()};
    makecontext(&program, start_program, 0);
  }
  swapcontext(&harness, &program);
}

} // namespace

extern "C" int given_size(int which) {
  const Index sizes[] = {problem->m, problem->n, problem->k, problem->batch};
  return static_cast<int>(sizes[which]);
}

extern "C" float given_element(int array, int place) {
  const float *arrays[] = {problem->a, problem->b, problem->c, problem->out};
  return arrays[array][place];
}

/// Returns the number of calls so far. The harness checks the first.
extern "C" int pause_after(int calls, const float *result) {
  if (calls == 0)
    std::copy_n(result, problem->lengths[3], problem->out);
  swapcontext(&program, &harness);
  return calls + 1;
}

const Kernels kernels = {{"*", resume}};
