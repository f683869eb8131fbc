# LoopIR has no parser, so its verifier is tested by a program. It is not
# installed.

add_executable(malformed-loopir Main.cpp)
target_link_libraries(malformed-loopir PRIVATE arx_middle)
add_dependencies(check malformed-loopir)
