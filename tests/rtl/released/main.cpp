#include <cstdio>
#include <exception>

#include "Vreleased.h"

int main() try {
  constexpr int kMostEdges = 2000;
  VerilatedContext context;
  context.threads(1);
  Vreleased bench(&context);
  for (int edge = 0; edge < kMostEdges && !context.gotFinish(); ++edge) {
    bench.clk_i = edge % 2;
    bench.eval();
  }
  return context.gotFinish() ? 0 : 1;
} catch (const std::exception& error) {
  std::puts(error.what());
  return 1;
}
