#include "ropsim/explore/sweep_plan.h"

#include "ropsim/base/error.h"
#include "ropsim/explore/watched_file.h"
#include "ropsim/report/json_values.h"

namespace ropsim {
namespace {

constexpr int kPlanSchema = 1;

constexpr NamedValue kStudyKindNames[] = {
    {"sweep", 0}, {"exhaustive size", 1}, {"search", 2}, {"what-if", 3}};

bool has_question(StudyKind kind) {
  return kind == StudyKind::kExhaustiveSize || kind == StudyKind::kSearch;
}

Json question_to_json(const SizeQuestion& question) {
  return {{"goal_ms", question.goal.ms}, {"minimize", name_of(question.goal.minimize)},
          {"inputs", question.inputs},   {"options", question.options},
          {"designs", question.designs}, {"impossible", question.impossible}};
}

SizeQuestion question_from_json(const Json& question) {
  return {{question.at("goal_ms"), parse_cost_kind(question.at("minimize").get<std::string>())},
          question.at("inputs"),
          question.at("options"),
          question.at("designs"),
          question.at("impossible")};
}

}  // namespace

std::string to_json(const SweepPlan& plan) {
  Json document = {{"schema", kPlanSchema},
                   {"engine", plan.sweep.engine},
                   {"keys", plan.sweep.keys},
                   {"kind", name_of(kStudyKindNames, static_cast<uint32_t>(plan.kind))}};
  if (has_question(plan.kind)) document["size"] = question_to_json(plan.question);
  Json& points = document["points"] = Json::array();
  for (size_t i = 0; i < plan.ids.size(); ++i) {
    const SweepPoint& point = plan.sweep.points[i];
    points.push_back({{"id", plan.ids[i]}, {"input", point.input}, {"values", point.values}});
  }
  return document.dump(1, ' ', false, Json::error_handler_t::replace) + '\n';
}

SweepPlan plan_from_json(const std::string& text) {
  const Json document = Json::parse(text);
  if (document.at("schema") != kPlanSchema)
    throw InputError("its schema is not " + std::to_string(kPlanSchema));
  SweepPlan plan{{document.at("engine"), document.at("keys"), {}}};
  const std::optional<uint32_t> kind = value_of(kStudyKindNames, document.value("kind", "sweep"));
  if (!kind) throw InputError("its kind is unknown");
  plan.kind = static_cast<StudyKind>(*kind);
  if (has_question(plan.kind)) plan.question = question_from_json(document.at("size"));
  for (const Json& point : document.at("points")) {
    plan.ids.push_back(point.at("id"));
    plan.sweep.points.push_back({point.at("input"), point.at("values"), std::nullopt});
    if (plan.sweep.keys.empty() ||
        plan.sweep.points.back().values.size() != plan.sweep.keys.size() ||
        !is_digest(plan.ids.back())) {
      throw InputError("a point is malformed");
    }
  }
  return plan;
}

}  // namespace ropsim
