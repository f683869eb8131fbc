// What cannot be extracted is named, with the way out.
// RUN: %verify -std=c++23 -ferror-limit=0 -D_GLIBCXX_ASSERTIONS -Xclang -verify-ignore-unexpected=note %s

// clang-format off
#include "kernel.hpp"

#include <cstring>
#include <functional>
#include <vector>

float gain = 2;
const float measured = gain * 2;
float elsewhere(float);

struct Shape {
  virtual float area() const { return 1; }
};
union Pun {
  float f;
  int i;
};

[[arx::extract]] float mutable_global(float x) {
  return x * gain; // expected-error {{the variable 'gain', which may change between calls; make it constexpr}}
}
[[arx::extract]] float late_constant(float x) {
  return x * measured; // expected-error {{'measured', whose value is not known when compiling}}
}
[[arx::extract]] int static_local() {
  static int calls = 0;
  return ++calls; // expected-error {{the variable 'calls', which may change}}
}
[[arx::extract]] float no_body(float x) {
  return elsewhere(x); // expected-error {{'elsewhere', whose body is not visible; define it in this file or a header, or mark it [[arx::external]]}}
}
[[arx::extract]] void prints(int x) {
  std::printf("%d", x); // expected-error {{'printf', whose body is not visible}}
}
// expected-error@+1 {{the parameter 'p', which is or holds a pointer}}
[[arx::extract]] float pointer(const float *p) { return *p; }
[[arx::extract]] float raw_data(View<float, n> a) {
  return a.data()[0]; // expected-error {{a subscript of a pointer}}
}
[[arx::extract]] float address(float x) {
  const float *p = &x; // expected-error {{the pointer 'p'}}
  return *p;
}
[[arx::extract]] float neighbour(Ref<float, n + 2> a) {
  return *(&a(0) + 1); // expected-error {{arithmetic on a pointer}}
}
[[arx::extract]] float offset_first(float x, Int k) {
  return *(k + &x); // expected-error {{arithmetic on a pointer}}
}
// expected-error@+1 {{the parameter 'v' of type 'const std::vector<float>'}}
[[arx::extract]] float container(const std::vector<float> &v) { return v[0]; }
// expected-error@+1 {{has virtual functions}}
[[arx::extract]] float dynamic(const Shape &shape) { return shape.area(); }
[[arx::extract]] float erased(float x) {
  const std::function<float(float)> f = [](float y) { return y; }; // expected-error {{has a destructor of its own}}
  return f(x);
}
[[arx::extract]] int punned(float x) {
  const Pun pun{x}; // expected-error {{is a union}}
  return pun.i;
}
[[arx::extract]] int throws(int x) {
  if (x < 0)
    throw 1; // expected-error {{'throw'; use 'check' or 'expects'}}
  return x;
}
[[arx::extract]] int jumps(int x) {
  goto done; // expected-error {{'goto' or a label}}
done:
  return x;
}
[[arx::extract]] double too_wide(double x) {
  const long double y = x; // expected-error {{type 'const long double'}}
  return static_cast<double>(y);
}
[[arx::extract]] void sorts(Ref<float, n> a) {
  std::sort(a.begin(), a.end()); // expected-error {{which involves a pointer or an iterator; use indices}}
}
// expected-error@+1 {{the result, which borrows memory}}
[[arx::extract]] View<float, n> first_row(View<float, m + 1, n> a) { return a(0); }
[[arx::extract]] int unset() {
  int x;
  return x; // expected-error {{a read of 'x' before it has a value}}
}
struct Partial {
  float room[8];
  int used;
  const float *data() const { return room; }
  const float *begin() const { return room; }
  const float *end() const { return room + used; }
  int size() const { return used; }
};
[[arx::extract]] float own_range(Partial some) {
  return sum(View<float, dyn>(some)); // expected-error {{a view of a pointer}}
}
[[arx::extract]] int first_byte(std::uint8_t x) {
  const std::uint8_t bytes[] = {x, 2};
  return *bytes; // expected-error {{a read through a pointer}}
}
[[arx::extract]] double some_bytes(double x, double y) {
  std::memcpy(&x, &y, 4); // expected-error {{a pointer, whose bounds are not known}}
  return x;
}
[[arx::extract]] int past_the_text(unsigned x) {
  return "ACGT"[x % 6]; // expected-error {{index may be out of bounds}}
}
[[arx::extract]] int past_the_end(std::array<int, 2> a, Fin<3> i) {
  return a.at(i); // expected-error {{index may be out of bounds}}
}
[[arx::extract]] int not_left_to_an_assertion(std::array<int, 2> a, Fin<3> i) {
  return a[i]; // expected-error {{index may be out of bounds on axis 0 of 'a'}}
}
void reset(int *x);
[[arx::extract]] int cleaned_up() {
  [[gnu::cleanup(reset)]] int x = 1; // expected-error {{the 'cleanup' attribute}}
  return x;
}
constexpr std::pair<int, int> origin;
[[arx::extract]] bool is_origin(const std::pair<int, int> &p) {
  return &p == &origin; // expected-error {{a comparison of addresses that are not known}}
}
template <class F> struct Wrapped : F {};
[[arx::extract]] int derived_from_lambda(int x) {
  return Wrapped{[x](this auto &&) { return x; }}(); // expected-error {{a lambda whose 'this' parameter is another class}}
}
