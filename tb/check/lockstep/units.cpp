#include "tb/check/lockstep/units.h"

#include "ropsim/config/beyond_rtl.h"
#include "ropsim/config/config_keys.h"
#include "ropsim/golden/golden_unit.h"

#if ROPSIM_HAS_TLM
#include "ropsim/tlm/tlm_unit.h"
#endif
#if ROPSIM_HAS_RTL
#include "tb/rtl/builds.h"
#include "tb/rtl/rtl_unit.h"
#endif

namespace ropsim {

std::unique_ptr<Unit> make_unit(EngineKind kind, const Config& config,
                                [[maybe_unused]] const UnitOptions& options) {
  if (kind == EngineKind::kGolden) return std::make_unique<GoldenUnit>(config.caps);
  if (kind == EngineKind::kTlm) {
#if ROPSIM_HAS_TLM
    return make_tlm_unit(config);
#else
    throw InputError("this ropsim was built without SystemC, so it has no tlm engine");
#endif
  }
#if ROPSIM_HAS_RTL
  Config within = config;
  for (const std::string& key : keys_beyond_rtl(config)) {
    if (options.ignores_keys_beyond_rtl) set_config_value(within, key, get_config_value({}, key));
  }
  return make_rtl_unit(within, options);
#else
  throw InputError("this ropsim was built without Verilator, so it has no rtl engine");
#endif
}

std::vector<std::string> rtl_configs() {
  std::vector<std::string> configs;
#if ROPSIM_HAS_RTL
  for (const rtl::Build& build : rtl::all_builds()) configs.push_back(build.config);
#endif
  return configs;
}

std::string engine_versions() {
  std::string systemc = "not in this build";
  std::string verilator = systemc;
#if ROPSIM_HAS_TLM
  systemc = systemc_version();
#endif
#if ROPSIM_HAS_RTL
  verilator = verilator_version() + ", RTL built for:";
  for (const std::string& config : rtl_configs()) verilator += " " + config;
#endif
  return "SystemC " + systemc + "\nVerilator " + verilator + "\n";
}

}  // namespace ropsim
