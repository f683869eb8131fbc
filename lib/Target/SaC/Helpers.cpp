// The SaC source of the prelude.
//
// `_hideValue_SxA_(0, x)` is `x`, but sac2c cannot see that. It costs nothing
// at run time.

#include "Target/SaC/Prelude.h"

namespace arx::sac {

static bool isLong(Scalar S) { return S == Scalar::I64; }
static constexpr bool AllowsForNaN = true;

// clang-format off
#define BINARY(KEY, PRIMITIVE)                                                 \
  {KEY, "inline $T `" KEY "`($T a, $T b) { return _" PRIMITIVE "_SxS_(a, b); }"}

// sac2c compiles `a < b` as `a - b < 0` unless the type is unsigned, which is
// wrong where the difference wraps or is `inf - inf`. So narrow integers are
// compared as `long`s, and those as `ulong`s.
#define COMPARISON(KEY, PRIMITIVE)                                             \
  {KEY, "inline bool " KEY "($T a, $T b) "                                     \
        "{ return _" PRIMITIVE "_SxS_(`biased`(a), `biased`(b)); }", isLong},  \
  {KEY, "inline bool " KEY "($T a, $T b) "                                     \
        "{ return _" PRIMITIVE "_SxS_(_tol_S_(a), _tol_S_(b)); }", isSigned},  \
  {KEY, "inline bool " KEY "($T a, $T b) { return _" PRIMITIVE "_SxS_(a, b); }"}

#define POINTWISE(NAME, PRIMITIVE)                                             \
  {NAME " VV", "inline $T[.] `" NAME " VV`($T[.] a, $T[.] b) "                 \
               "{ return _" PRIMITIVE "_VxV_(a, b); }"},                       \
  {NAME " SV", "inline $T[.] `" NAME " SV`($T a, $T[.] b) "                    \
               "{ return _" PRIMITIVE "_SxV_(a, b); }"},                       \
  {NAME " VS", "inline $T[.] `" NAME " VS`($T[.] a, $T b) "                    \
               "{ return _" PRIMITIVE "_VxS_(a, b); }"}

static constexpr Helper Helpers[] = {
// Arithmetic.
{"-", R"(/* sac2c makes a negation of _sub_SxS_, and then refuses it as unsigned. */
inline $T -($T a, $T b)
{
  highest = $c(_hideValue_SxA_(0, 18446744073709551615ul));
  return _add_SxS_(a, _mul_SxS_(b, highest));
})", isUnsigned},
BINARY("+", "add"), BINARY("-", "sub"), BINARY("*", "mul"),
BINARY("&", "and"), BINARY("|", "or"),
{"- unary", "inline $T -($T a) { return _neg_S_(a); }"},
{"!", "inline bool !(bool a) { return _not_S_(a); }"},
{"/", "inline $T /($T a, $T b) { return _div_SxS_(a, _hideValue_SxA_(0, b)); }",
 isFloat},
{"/", "inline $T /($T a, $T b) { return _div_SxS_(a, `divisor`(b)); }"},
{"%", "inline $T %($T a, $T b) { return _mod_SxS_(a, `divisor`(b)); }"},
{"divisor", R"(/* No divisor is 0, but sac2c may divide ahead of the test that says so. */
inline $T `divisor`($T b) { return _add_SxS_(b, $c(_toi_S_(_eq_SxS_(b, 0$s)))); })"},
{"min", R"(inline $T `min`($T a, $T b)
{
  return _mask_SxSxS_(_or_SxS_(`is_nan`(a), `is_nan`(b)), a, _min_SxS_(b, a));
})", isFloat, AllowsForNaN},
{"max", R"(inline $T `max`($T a, $T b)
{
  return _mask_SxSxS_(_or_SxS_(`is_nan`(a), `is_nan`(b)), a, _max_SxS_(b, a));
})", isFloat, AllowsForNaN},
BINARY("min", "min"), BINARY("max", "max"),

// Its C compiler assumes that there is no NaN, so floats are compared by calls.
{"<", R"(inline bool <($T a, $T b)
{
  excess = `fdim`(b, a);
  return _and_SxS_(_not_S_(`is_nan`(excess)), _gt_SxS_(excess, 0$s));
})", isFloat, AllowsForNaN},
{"<=", R"(inline bool <=($T a, $T b)
{
  excess = `fdim`(a, b);
  return _and_SxS_(_not_S_(`is_nan`(excess)), _eq_SxS_(excess, 0$s));
})", isFloat, AllowsForNaN},
{"==", "inline bool ==($T a, $T b) { return _and_SxS_(a `<=` b, b `<=` a); }", isFloat, AllowsForNaN},
{">", "inline bool >($T a, $T b) { return b `<` a; }", isFloat, AllowsForNaN},
{">=", "inline bool >=($T a, $T b) { return b `<=` a; }", isFloat, AllowsForNaN},
{"biased", R"(/* In the same order. sac2c compares signed numbers by a difference, which may wrap. */
inline ulong `biased`(long a)
{
  return _hideValue_SxA_(0, _add_SxS_(_toul_S_(a), 9223372036854775808ul));
})"},
COMPARISON("==", "eq"), COMPARISON("<", "lt"), COMPARISON("<=", "le"),
COMPARISON(">", "gt"), COMPARISON(">=", "ge"),
{"!=", "inline bool !=($T a, $T b) { return _not_S_(a `==` b); }"},

// Whether signed arithmetic stays within [low, high].
{"add_fits", R"(inline bool `add_fits`($T a, $T b, $T low, $T high)
{
  return b `<` 0$s ? _sub_SxS_(low, b) `<=` a : a `<=` _sub_SxS_(high, b);
})"},
{"sub_fits", R"(inline bool `sub_fits`($T a, $T b, $T low, $T high)
{
  return b `<` 0$s ? a `<=` _add_SxS_(high, b) : _add_SxS_(low, b) `<=` a;
})"},
{"mul_fits", R"(inline bool `mul_fits`($T a, $T b, $T low, $T high)
{
  limit = `magnitude`(_mask_SxSxS_(_eq_SxS_(a `<` 0$s, b `<` 0$s), high, low));
  return _or_SxS_(a `==` 0$s, `magnitude`(b) `<=:ulong` limit `/:ulong` `magnitude`(a));
})"},
{"magnitude", R"(inline ulong `magnitude`($T a)
{
  return _mask_SxSxS_(a `<` 0$s, 0ul `-:ulong` _toul_S_(a), _toul_S_(a));
})"},

// Floating point.
{"nan_flag", R"(external int `nan_flag`($T a);
  #pragma linkname "__isnan$f"
  #pragma linksign [0, 1])"},
{"is_nan", "inline bool `is_nan`($T a) { return _neq_SxS_(`nan_flag`(a), 0); }", isFloat, AllowsForNaN},
{"is_nan", "inline bool `is_nan`($T a) { return false; }"},
{"infinity", "inline $T `infinity`($T sign) { return _mul_SxS_(sign, `exp`(1e9$s)); }"},
{"nan", "inline $T `nan`($T sign) { return `copysign`(`acos`(2$s), sign); }"},
{"maximum", R"(inline $T `maximum`($T a, $T b)
{
  both_zero = _and_SxS_(_eq_SxS_(a, 0$s), _eq_SxS_(b, 0$s));
  number = _mask_SxSxS_(both_zero, _add_SxS_(a, b), _max_SxS_(a, b));
  return _mask_SxSxS_(`is_nan`(a), a, _mask_SxSxS_(`is_nan`(b), b, number));
})"},
{"minimum", R"(inline $T `minimum`($T a, $T b)
{
  return _neg_S_(`maximum`(_neg_S_(a), _neg_S_(b)));
})"},
{"to_bits", R"(/* unit is 2 to the width of the fraction. Every NaN gives the quiet one. */
ulong `to_bits`($T a, $T unit, $T bias)
{
  size = `fabs`(a);
  power = `max`(`logb`(size), _sub_SxS_(1$s, bias));
  special = _add_SxS_(bias, _add_SxS_(bias, 1$s));
  if (_or_SxS_(`is_nan`(a), bias `<` power)) {
    exponent = special;
    fraction = `is_nan`(a) ? _mul_SxS_(unit, 0.5$s) : 0$s;
  } else {
    exponent = _add_SxS_(power, _sub_SxS_(bias, 1$s));
    fraction = _mul_SxS_(`scale`(size, _neg_S_(_toi_S_(power))), unit);
  }
  sign = `copysign`(1$s, a) `<` 0$s ? _add_SxS_(special, 1$s) : 0$s;
  return _add_SxS_(_mul_SxS_(_toul_S_(_add_SxS_(sign, exponent)), _toul_S_(unit)),
                   _toul_S_(fraction));
})"},
{"from_bits", R"($T `from_bits`(ulong a, $T unit, $T bias)
{
  special = _add_SxS_(_mul_SxS_(2, _toi_S_(bias)), 1);
  high = _toi_S_(a `/:ulong` _toul_S_(unit));
  exponent = high `%:int` _add_SxS_(special, 1);
  sign = high `==:int` exponent ? 1$s : _neg_S_(1$s);
  fraction = $c(a `%:ulong` _toul_S_(unit)) `/` unit;
  if (exponent `==:int` special) {
    result = fraction `==` 0$s ? `infinity`(sign) : `nan`(sign);
  } else {
    size = `scale`(exponent `==:int` 0 ? fraction : _add_SxS_(fraction, 1$s),
                 _sub_SxS_(_max_SxS_(exponent, 1), _toi_S_(bias)));
    result = `copysign`(size, sign);
  }
  return result;
})"},
{"scale", R"(external $T `scale`($T a, int power);
  #pragma linkname "ldexp$f"
  #pragma linksign [0, 1, 2])"},

// Bits. SaC has no primitive for them, so they are arithmetic on `ulong`.
{"common_bits", R"(ulong `common_bits`(ulong a, ulong b)
{
  result = 0ul;
  for (bit = 1ul; _and_SxS_(a `!=` 0ul, b `!=` 0ul); bit = _mul_SxS_(bit, 2ul)) {
    result = _add_SxS_(result, _mul_SxS_(bit, _mul_SxS_(a `%` 2ul, b `%` 2ul)));
    a = a `/` 2ul;
    b = b `/` 2ul;
  }
  return result;
})"},
{"bit_and", R"(inline $T `bit_and`($T a, $T b)
{
  return $c(`common_bits:ulong`(_toul_S_(a), _toul_S_(b)));
})"},
{"bit_or", R"(inline $T `bit_or`($T a, $T b)
{
  return $c(_add_SxS_(_toul_S_(a), _toul_S_(`bit_and`(`bit_not`(a), b))));
})"},
{"bit_xor", R"(inline $T `bit_xor`($T a, $T b)
{
  return $c(_toul_S_(`bit_or`(a, b)) `-:ulong` _toul_S_(`bit_and`(a, b)));
})"},
{"bit_not", R"(inline $T `bit_not`($T a)
{
  return $c(18446744073709551615ul `-:ulong` _toul_S_(a));
})"},
{"power_of_2", R"(inline ulong `power_of_2`($T count)
{
  return _toul_S_(`scale:double`(1d, _toi_S_(count)));
})"},
{"low_bits", R"(inline $T `low_bits`($T a, $T count)
{
  return $c(_toul_S_(a) `%:ulong` `power_of_2`(count));
})"},
{"shift_left", R"(inline $T `shift_left`($T a, $T count)
{
  return $c(_mul_SxS_(_toul_S_(a), `power_of_2`(count)));
})"},
{"shift_right", R"(inline $T `shift_right`($T a, $T count)
{
  size = _mask_SxSxS_(a `<` 0$s, `bit_not`(a), a);
  shifted = $c(_toul_S_(size) `/:ulong` `power_of_2`(count));
  return _mask_SxSxS_(a `<` 0$s, `bit_not`(shifted), shifted);
})", isSigned},
{"shift_right", R"(inline $T `shift_right`($T a, $T count)
{
  return $c(_toul_S_(a) `/:ulong` `power_of_2`(count));
})"},
{"popcount", R"($T `popcount`($T a)
{
  for (count = 0$s; a `!=` 0$s; a = a `/` 2$s) {
    count = _add_SxS_(count, a `%` 2$s);
  }
  return count;
})"},
{"countl_zero", R"($T `countl_zero`($T a, $T count)
{
  while (a `!=` 0$s) {
    count = count `-` 1$s;
    a = a `/` 2$s;
  }
  return count;
})"},
{"countr_zero", R"(inline $T `countr_zero`($T a)
{
  return `popcount`(`bit_and`(`bit_not`(a), a `-` 1$s));
})"},

// Arrays.
{"shape", "inline int[.] `shape`($T[*] a) { return _shape_A_(a); }"},
{"reshape", "inline $T[*] `reshape`(int[.] extents, $T[*] a) { return _reshape_VxA_(extents, a); }"},
{"sel", "inline $T sel(int[.] iv, $T[*] a) { return _sel_VxA_(iv, a); }"},
{"sel vector", "inline $T sel(int i, $T[.] a) { return _sel_VxA_([i], a); }"},
{"modarray", R"(inline $T[*] modarray($T[*] a, int[.] iv, $T x)
{
  return _modarray_AxVxS_(a, iv, x);
})"},
{"subarray", R"(inline $T[*] `subarray`($T[*] a, int[.] iv)
{
  inner = `drop:int`(`length:int`(iv), _shape_A_(a));
  return with {
    (_mul_SxV_(0, inner) <= jv < inner) : _sel_VxA_(`concat:int`(iv, jv), a);
  } : genarray(inner, $0);
})"},
{"replace", R"(/* a with part in place of its sub-array at iv. */
$T[*] `replace`($T[*] a, int[.] iv, $T[*] part)
{
  inner = _shape_A_(part);
  count = `product:int`(inner);
  for (i = 0; _lt_SxS_(i, count); i = _add_SxS_(i, 1)) {
    jv = `unravel:int`(i, inner);
    a = _modarray_AxVxS_(a, `concat:int`(iv, jv), _sel_VxA_(jv, part));
  }
  return a;
})"},
{"zeros", R"(inline $T[*] `zeros`(int[.] extents, $T zero)
{
  return with {
    (_mul_SxV_(0, extents) <= iv < extents) : zero;
  } : genarray(extents, zero);
})"},
{"widen", R"(inline long[*] `widen`(int[*] a)
{
  return with {
    (_mul_SxV_(0, _shape_A_(a)) <= iv < _shape_A_(a)) : _tol_S_(_sel_VxA_(iv, a));
  } : genarray(_shape_A_(a), 0l);
})"},
{"narrow", R"(inline int[*] `narrow`(long[*] a)
{
  return with {
    (_mul_SxV_(0, _shape_A_(a)) <= iv < _shape_A_(a)) : _toi_S_(_sel_VxA_(iv, a));
  } : genarray(_shape_A_(a), 0);
})"},
{"can_narrow", R"(inline bool `can_narrow`(long[*] a)
{
  return with {
    (_mul_SxV_(0, _shape_A_(a)) <= iv < _shape_A_(a)) {
      x = _sel_VxA_(iv, a);
    } : _tol_S_(_toi_S_(x)) `==` x;
  } : fold(`&:bool`, true);
})"},

// Shapes and indices.
POINTWISE("+", "add"), POINTWISE("-", "sub"), POINTWISE("*", "mul"),
POINTWISE("/", "div"), POINTWISE("min", "min"), POINTWISE("max", "max"),
{"length", "inline int `length`($T[.] v) { return _sel_VxA_([0], _shape_A_(v)); }"},
{"concat", R"(/* Hidden, because sac2c can crash on a selection by a concatenation. */
inline $T[.] `concat`($T[.] v, $T[.] w) { return _hideValue_SxA_(0, _cat_VxV_(v, w)); })"},
{"take", "inline $T[.] `take`(int n, $T[.] v) { return _take_SxV_(n, v); }"},
{"drop", "inline $T[.] `drop`(int n, $T[.] v) { return _drop_SxV_(n, v); }"},
{"product", R"(inline $T `product`($T[.] v)
{
  return with { ([0] <= k < _shape_A_(v)) : _sel_VxA_(k, v); } : fold(`*`, 1$s);
})"},
{"ravel", R"($T `ravel`($T[.] iv, $T[.] extents)
{
  position = 0$s;
  for (k = 0; _lt_SxS_(k, `length`(iv)); k = _add_SxS_(k, 1)) {
    position = _add_SxS_(_mul_SxS_(position, _sel_VxA_([k], extents)), _sel_VxA_([k], iv));
  }
  return position;
})"},
{"unravel", R"($T[.] `unravel`($T position, $T[.] extents)
{
  iv = extents;
  for (k = _sub_SxS_(`length`(extents), 1); _ge_SxS_(k, 0); k = _sub_SxS_(k, 1)) {
    iv = _modarray_AxVxS_(iv, [k], position `%` _sel_VxA_([k], extents));
    position = position `/` _sel_VxA_([k], extents);
  }
  return iv;
})"},
{"volume", R"(/* The product of the extents that are not 0, up to where it is too large. */
noinline double `volume`($T[.] extents)
{
  result = 1d;
  for (k = 0; _lt_SxS_(k, `length`(extents)); k = _add_SxS_(k, 1)) {
    extent = _max_SxS_(_tod_S_(_sel_VxA_([k], extents)), 1d);
    result = _min_SxS_(_mul_SxS_(result, extent), 1e30d);
  }
  return result;
})"},
{"fits", R"(/* Whether every index into this shape, and the sum of any two, is an int. */
inline bool `fits`($T[.] extents)
{
  return _and_SxS_(_le_SxS_(`volume`(extents), 1073741824d),
                   _le_SxS_(`length`(extents), $R));
})"},
{"fits_in_memory", R"(inline bool `fits_in_memory`($T[.] extents)
{
  return _le_SxS_(`volume`(extents), 72057594037927936d);
})"},
{"largest", R"(inline $T `largest`($T[.] v)
{
  return with { ([0] <= k < _shape_A_(v)) : _sel_VxA_(k, v); } : fold(`max`, 0$s);
})"},

// Assertions.
{"nothing", R"(/* No function that takes bool[1] accepts this, whatever sac2c's flags. */
inline bool[.] `nothing`() { return _hideShape_SxA_(0, [:bool]); })"},
{"after", R"(/* x, which cannot be had without the assertions behind ok. */
inline $T[*] `after`(bool ok, $T[*] x) { return ok ? x : _hideValue_SxA_(0, x); })"},
{"evaluated", R"(/* True, once x has been computed. */
noinline bool `evaluated`($T[*] x) { return _ge_SxS_(_dim_A_(_hideDim_SxA_(0, x)), 0); })"},
};
// clang-format on

ArrayRef<Helper> helpers() { return Helpers; }

} // namespace arx::sac
