#include "ropsim/explore/stored_point.h"

#include "ropsim/base/error.h"
#include "ropsim/config/config_file.h"
#include "ropsim/config/config_keys.h"
#include "ropsim/report/json_values.h"

namespace ropsim {
namespace {

constexpr int kPointSchema = 1;

/// Earlier releases stored none of these.
void read_later_members(const Json& document, PointResult& result) {
  if (const auto worst = document.find("worst_frame"); worst != document.end())
    result.worst_frame = {worst->at("index"), counters_from_json(worst->at("counters"))};
  result.notes = document.value("notes", result.notes);
  if (document.contains("area_mm2")) result.area_mm2 = document.at("area_mm2").get<double>();
  if (document.contains("energy_mj_per_frame"))
    result.energy_mj_per_frame = document.at("energy_mj_per_frame").get<double>();
}

}  // namespace

std::string to_json(const StoredPoint& point) {
  const PointResult& result = point.result;
  Json document = {
      {"schema", kPointSchema},           {"build", point.build},
      {"exit_status", point.exit_status}, {"status", name_of(result.status)},
      {"message", result.message},        {"config", config_differences(result.config)},
      {"frames", result.frames},          {"totals", counters_to_json(result.totals, true)}};
  if (const auto& worst = result.worst_frame) {
    document["worst_frame"] = {{"index", worst->index},
                               {"counters", counters_to_json(worst->counters, true)}};
  }
  if (!result.notes.empty()) document["notes"] = result.notes;
  if (result.area_mm2) document["area_mm2"] = *result.area_mm2;
  if (result.energy_mj_per_frame) document["energy_mj_per_frame"] = *result.energy_mj_per_frame;
  return to_text(document) + '\n';
}

std::optional<StoredPoint> point_from_json(const std::string& text) try {
  const Json document = Json::parse(text);
  const std::optional<uint32_t> status =
      value_of(kRunStatusNames, document.at("status").get<std::string>());
  if (!status || document.at("schema") != kPointSchema) return std::nullopt;
  StoredPoint point{{static_cast<RunStatus>(*status), document.at("message"),
                     load_config("", document.at("config")), document.at("frames"),
                     counters_from_json(document.at("totals"))},
                    document.at("build"),
                    document.at("exit_status")};
  read_later_members(document, point.result);
  return point;
} catch (const Json::exception&) {
  return std::nullopt;
} catch (const InputError&) {
  return std::nullopt;
}

}  // namespace ropsim
