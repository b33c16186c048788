// Makes a fuzzer's seed from a trace, on standard output.

#include <iostream>
#include <sstream>

#include "ropsim/base/error.h"
#include "ropsim/trace/apitrace_container.h"
#include "ropsim/trace/rop.h"
#include "ropsim/trace/ropq.h"
#include "ropsim/trace/ropq_blocks.h"
#include "tb/tools/fuzz/bounded_engine.h"

namespace ropsim::fuzz {
namespace {

void write_events(std::istream& capture) {
  const auto container = apitrace::open_container(capture);
  for (auto bytes = container->next(); !bytes.empty(); bytes = container->next()) {
    std::cout.write(reinterpret_cast<const char*>(bytes.data()),
                    static_cast<std::streamsize>(bytes.size()));
  }
}

/// Of as much of a text trace as a fuzzer would play.
void write_recording(std::istream& text, std::ostream& out) {
  const auto writer = make_ropq_writer(out, {});
  BoundedEngine engine;
  Diagnostics diagnostics;
  Recorder recorder(*writer, &engine, diagnostics);
  try {
    play_rop(text, "seed", recorder, diagnostics);
  } catch (const BoundedEngine::Exhausted&) {
    // The beginning will do.
  } catch (const SimulationError&) {
    // So it will if an `expect` line needs pixels that were not drawn.
  }
  recorder.finish();
}

void write_records(std::istream& text) {
  std::stringstream recording;
  write_recording(text, recording);
  ropq::BlockReader reader(recording);
  while (!reader.at_end()) std::cout.put(reader.get<char>());
}

}  // namespace
}  // namespace ropsim::fuzz

int main(int argc, char** argv) try {
  const std::string_view kind = argc == 2 ? argv[1] : "";
  if (kind == "events") {
    ropsim::fuzz::write_events(std::cin);
  } else if (kind == "recording") {
    ropsim::fuzz::write_recording(std::cin, std::cout);
  } else if (kind == "records") {
    ropsim::fuzz::write_records(std::cin);
  } else {
    std::cerr << "usage: fuzz_seed events <FILE.trace, or fuzz_seed recording|records <FILE.rop\n";
    return 2;
  }
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
