// Prints what the cost model counts in one pipe of a configuration, as lines of NAME NUMBER: the
// count for each coefficient, and then the totals logic_um2 and macro_bits.
#include <fmt/format.h>

#include <map>

#include "ropsim/base/error.h"
#include "ropsim/config/config_file.h"
#include "ropsim/cost/pipe_structure.h"

int main(int argc, char** argv) try {
  using namespace ropsim;
  if (argc < 3) throw InputError("usage: ropsim_cost_terms TABLE FILE|PRESET [KEY=VALUE...]");
  const cost::Table table = cost::Table::load(argv[1]);
  const cost::PipeStructure pipe(load_config(argv[2], {argv + 3, argv + argc}), table);
  std::map<std::string_view, double> counts;
  double logic_um2 = 0, macro_bits = 0;
  for (const cost::Block* block : pipe.blocks()) {
    for (const cost::Term& term : block->terms) counts[term.coefficient] += term.count;
    for (const cost::Array& macro : block->macros) macro_bits += macro.bits();
    logic_um2 += block->logic_um2(table).value;
  }
  for (const auto& [coefficient, count] : counts) fmt::print("{} {}\n", coefficient, count);
  fmt::print("logic_um2 {}\nmacro_bits {}\n", logic_um2, macro_bits);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
