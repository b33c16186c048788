// Fuzzes the decoder, the disassembler and both executors, which must also agree.

#include <cstdlib>

#include "ropsim/shader/disassemble.h"
#include "tests/shader/random_run.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace ropsim;
  try {
    shader::Shader shader({data, size});
    shader::disassemble(shader.code());
    Random random(size);
    const test::RandomRun run(shader, random, 20);
    if (run.run(shader::run_reference) != run.run(shader::run_simd)) std::abort();
  } catch (const shader::ShaderError&) {
    // That is how bad tokens are meant to end.
  }
  return 0;
}
