#include "tb/check/units.h"

#include "ropsim/core/error.h"
#include "ropsim/golden/golden_unit.h"

namespace ropsim {

std::unique_ptr<Unit> make_unit(EngineKind kind, const Config& config, const UnitOptions&) {
  if (kind != EngineKind::kGolden) throw InputError("this build has only the golden engine");
  return std::make_unique<GoldenUnit>(config.caps);
}

std::string engine_versions() { return {}; }

}  // namespace ropsim
