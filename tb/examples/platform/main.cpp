// A SystemC platform with the unit, a memory of its own, and a thread that plays a text trace.
#include <iostream>

#include "ropsim/driver/driver.h"
#include "ropsim/tlm/host.h"
#include "ropsim/trace/rop.h"
#include "sram.h"

class Platform final : public sc_core::sc_module {
 public:
  SC_HAS_PROCESS(Platform);

  Platform(const sc_core::sc_module_name& name, std::string trace)
      : sc_module(name), trace_(std::move(trace)) {
    unit_.memory.bind(sram_.socket);
    SC_THREAD(play);
    set_stack_size(1 << 20);
  }

 private:
  void play() {
    ropsim::play_rop(trace_, driver_, diagnostics_);
    driver_.finish();
    std::cout << results_.totals[ropsim::Counter::kFragments] << " fragments in "
              << sc_core::sc_time_stamp() << ", with " << sram_.transfers << " transfers\n";
    // A clock, or a memory that refreshes itself, would keep the simulation going for ever.
    sc_core::sc_stop();
  }

  std::string trace_;
  ropsim::Config config_;
  ropsim::sc::RopUnit unit_{"unit", config_};
  Sram sram_{"sram", 16 << 20, {10, sc_core::SC_NS}, {50, sc_core::SC_NS}};
  ropsim::ResultCollector results_;
  ropsim::Diagnostics diagnostics_;
  ropsim::Driver driver_{std::make_unique<ropsim::sc::Host>("host", unit_), config_, results_,
                         diagnostics_};
};

int sc_main(int argc, char** argv) {
  if (argc != 2) {
    std::cerr << "usage: platform_example FILE.rop\n";
    return 2;
  }
  Platform platform("platform", argv[1]);
  sc_core::sc_start();
  return 0;
}
