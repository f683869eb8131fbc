// The numbers in the vector maths. Written by utils/fit_maths.py.

#ifndef ARX_TARGET_LLVM_MATH_COEFFICIENTS_H
#define ARX_TARGET_LLVM_MATH_COEFFICIENTS_H

#include "Target/LLVM/Math/Lanes.h"

namespace arx::codegen::table {

/// exp(r) = 1 + r + r^2 P(r), for |r| <= log(2) / 2.
/// Error before rounding: 2^-26.2 and 2^-61.7.
constexpr Table Exp = {
    {0x1.fffffep-2, 0x1.5554bp-3, 0x1.555674p-5, 0x1.12279cp-7, 0x1.6bebfap-10},
    {0x1p-1, 0x1.5555555555559p-3, 0x1.555555555553fp-5, 0x1.111111110f6ccp-7,
     0x1.6c16c16c1f0b9p-10, 0x1.a01a01afda354p-13, 0x1.a01a017bba29fp-16,
     0x1.71ddf86d0a5d1p-19, 0x1.27e536371a7c4p-22, 0x1.af5e96a4b0558p-26,
     0x1.1ee88dfe1dcb1p-29}};

/// sinh(x) = x + x^3 P(x^2), for |x| <= 1.
/// Error before rounding: 2^-25.3 and 2^-63.3.
constexpr Table Sinh = {{0x1.555598p-3, 0x1.10f77cp-7, 0x1.ab3c62p-13},
                        {0x1.5555555555556p-3, 0x1.11111111110a6p-7,
                         0x1.a01a01a02899bp-13, 0x1.71de3a465b37cp-19,
                         0x1.ae64671b05651p-26, 0x1.611a5624ddb7fp-33,
                         0x1.b4c7588e3d4b9p-41}};

/// 2 atanh(s) = 2 s + s^3 P(s^2), for |s| <= 3 - 2 sqrt(2).
/// Error before rounding: 2^-30.2 and 2^-59.5.
constexpr Table Log = {{0x1.55557ap-1, 0x1.995eb8p-2, 0x1.31e346p-2},
                       {0x1.5555555555592p-1, 0x1.999999997fd7cp-2,
                        0x1.24924941f4aecp-2, 0x1.c71c52064d313p-3,
                        0x1.74663f92d33f3p-3, 0x1.39a1a89ac2aecp-3,
                        0x1.2f06232ca411ep-3}};

/// 2 atanh(s) = 2 s + 2/3 s^3 + s^5 P(s^2), likewise.
/// Error before rounding: 2^-73.5.
constexpr Table LongLog = {{},
                           {0x1.9999999999996p-2, 0x1.2492492493036p-2,
                            0x1.c71c71c580509p-3, 0x1.745d18325e2c2p-3,
                            0x1.3b1362b305bbep-3, 0x1.1120b61462b0ap-3,
                            0x1.de335eacc35bcp-4, 0x1.eb11b5b6ac8b6p-4}};

/// sin(r) = r + r^3 P(r^2), for |r| <= 0.8.
/// Error before rounding: 2^-27.8 and 2^-57.6.
constexpr Table Sin = {{-0x1.555544p-3, 0x1.11067ap-7, -0x1.99024ep-13},
                       {-0x1.5555555555545p-3, 0x1.111111110f2afp-7,
                        -0x1.a01a019b5653bp-13, 0x1.71de34d41043fp-19,
                        -0x1.ae5de5534b5d8p-26, 0x1.5d6d763b00f9bp-33}};

/// cos(r) = 1 + r^2 P(r^2), likewise.
/// Error before rounding: 2^-33.6 and 2^-64.0.
constexpr Table Cos = {
    {-0x1p-1, 0x1.55553ap-5, -0x1.6c06cap-10, 0x1.98d27cp-16},
    {-0x1p-1, 0x1.5555555555532p-5, -0x1.6c16c16c131b1p-10,
     0x1.a01a019a62856p-16, -0x1.27e4f6a95094fp-22, 0x1.1ee91b09f7ad6p-29,
     -0x1.8f4d445ade686p-37}};

/// atan(x) = x + x^3 P(x^2), for |x| <= 1.
/// Error before rounding: 2^-25.8 and 2^-57.6.
constexpr Table Atan = {
    {-0x1.5554dcp-2, 0x1.9978f4p-3, -0x1.230adep-3, 0x1.b4e142p-4,
     -0x1.3556eap-4, 0x1.61fe52p-5, -0x1.0c2caap-6, 0x1.7ed35cp-9},
    {-0x1.5555555555526p-2,  0x1.999999999554dp-3,  -0x1.249249237e35bp-3,
     0x1.c71c717f9842bp-4,   -0x1.745d11ab2e39ep-4, 0x1.3b1366787805p-4,
     -0x1.110e502fa2368p-4,  0x1.e1bb9bef3fba3p-5,  -0x1.ae5e47a2fa243p-5,
     0x1.82da4f179a865p-5,   -0x1.59a2aebc31eap-5,  0x1.2c2bd4200d80dp-5,
     -0x1.e9f267c32cc65p-6,  0x1.6833cc73543b5p-6,  -0x1.c77f88e2dd0c5p-7,
     0x1.d7a2f11e9e1b5p-8,   -0x1.7a237b2ecae51p-9, 0x1.b3dc7aa8260efp-11,
     -0x1.3f1cc28004a9ep-13, 0x1.bbc5bdbacc947p-17}};

/// erf(x) = x + x P(x^2), for |x| <= 1.
/// Error before rounding: 2^-29.6 and 2^-56.9.
constexpr Table Erf = {
    {0x1.06eba8p-3, -0x1.81273ep-2, 0x1.ce2cf8p-4, -0x1.b7f90cp-6, 0x1.5405bp-8,
     -0x1.a3f6fap-11, 0x1.496a28p-14},
    {0x1.06eba8214db68p-3, -0x1.812746b0379bdp-2, 0x1.ce2f21a040d15p-4,
     -0x1.b82ce311fa928p-6, 0x1.565bccf92b0c6p-8, -0x1.c02db03dd2e37p-11,
     0x1.f9a2baa8ae20cp-14, -0x1.f4ca4d6b652fap-17, 0x1.b97fd3bbbb2ecp-20,
     -0x1.5c072663115fap-23, 0x1.d71b0c3c1d9p-27, -0x1.abae42f0b2a13p-31}};

/// erf(1 + t) = 1 - exp(P(t)), until it rounds to 1.
/// Error before rounding: 2^-29.9 and 2^-54.9.
constexpr Table ErfTail = {
    {-0x1.d97fcp+0, -0x1.51c9aap+1, -0x1.afad34p-1, -0x1.53f93ep-5,
     0x1.441acp-7, -0x1.deb754p-10, 0x1.852c6cp-13},
    {-0x1.d97fbf27aa2a2p+0, -0x1.51c9b0006c1a9p+1, -0x1.afabc11a310cp-1,
     -0x1.5477f091bda31p-5, 0x1.48c9d22821da4p-7, -0x1.033f37eccd0f1p-9,
     0x1.f1a792614624dp-13, 0x1.b9ef0613b5d9fp-16, -0x1.c9ca5b94a0dadp-16,
     0x1.489e5f7089c67p-17, -0x1.2ed5699849f24p-19, 0x1.3f4972df44bd6p-22,
     0x1.0c86cd8730c3ap-27, -0x1.db2feb5f3b57cp-27, 0x1.b79011441870ap-29,
     -0x1.8ea7a34989ee1p-32, 0x1.321f0a67e584cp-36}};

/// erfc(x) = exp(-x^2) (1 + u P(u - 1/2)) / (1 + 2 x), for u = x / (x + 3).
/// Error before rounding: 2^-28.6 and 2^-57.2.
constexpr Table Erfc = {
    {0x1.03148cp-1, -0x1.8df4dp+0, 0x1.5d409cp+1, -0x1.b0fd22p+1, 0x1.7971ep+1,
     -0x1.86d34cp+0, 0x1.cc0a48p-8, 0x1.49388ep-1, -0x1.09cae6p-2,
     -0x1.17d0ccp-2},
    {0x1.03148b5f9261dp-1,  -0x1.8df4cdbd61a94p+0, 0x1.5d40a2324c5bcp+1,
     -0x1.b0fdddbee4733p+1, 0x1.79703b438187fp+1,  -0x1.86984b2e14091p+0,
     0x1.2387219438e84p-7,  0x1.426c151eb4198p-1,  -0x1.2b7898da7a809p-2,
     -0x1.b58ad1e5a0158p-3, 0x1.b202f2821e7b3p-3,  0x1.6ac325bc06c43p-4,
     -0x1.17b5c4b3c2a02p-3, -0x1.cbd6e13b87758p-5, 0x1.6964b076a30b9p-4,
     0x1.9f3116c28464ap-5,  -0x1.bc68336b9c6acp-5, -0x1.9bb6fe5886a73p-5,
     0x1.a457b564ed4cbp-6,  0x1.60bcbb7d0d6dep-5,  -0x1.9d3eebca843f4p-10,
     -0x1.6b19aa9366baep-6, -0x1.08561f55bf065p-7}};

/// Parts that add up to log(2).
constexpr Table Ln2 = {{0x1.62e4p-1, 0x1.7f7d1cp-20},
                       {0x1.62e42fefa4p-1, -0x1.8432a1b0e2634p-43}};

/// Parts that add up to log10(2).
constexpr Table Log10Of2 = {{0x1.344p-2, 0x1.3509f8p-18},
                            {0x1.34413509f8p-2, -0x1.80433b83b532ap-44}};

/// Parts that add up to pi / 2.
constexpr Table HalfPi = {{0x1.921fb6p+0, -0x1.777a5cp-25, -0x1.ee59dap-50},
                          {0x1.921fb544p+0, 0x1.0b4611a6p-34, 0x1.3198a2ep-69,
                           0x1.b839a252049c1p-104}};

/// Parts that add up to pi / 2, less closely.
constexpr Table RightAngle = {{0x1.921fb6p+0, -0x1.777a5cp-25},
                              {0x1.921fb54442d18p+0, 0x1.1a62633145c07p-54}};

/// Parts that add up to 2 / 3.
constexpr Table TwoThirds = {{0x1.555556p-1, -0x1.555556p-26},
                             {0x1.5555555555555p-1, 0x1.5555555555555p-55}};

} // namespace arx::codegen::table

#endif
