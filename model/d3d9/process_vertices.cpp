#include "ropsim/d3d9/process_vertices.h"

#include <algorithm>
#include <numeric>
#include <optional>

#include "ropsim/d3d9/buffer_record.h"
#include "ropsim/d3d9/clipper.h"
#include "ropsim/d3d9/fixed_vertex.h"
#include "ropsim/d3d9/shaded_vertices.h"
#include "ropsim/d3d9/shader_code.h"

namespace ropsim::d3d9 {
namespace {

bool has_vertex_fog(const DeviceState& state) {
  return state.is_on(kRsFogEnable) && state.is_on(kRsFogVertexMode) &&
         !state.is_on(kRsFogTableMode);
}

/// Whether processing does more to an element than copy it.
bool is_computed(const DeviceState& state, const VertexElement& element) {
  if (element.usage == Usage::kColor) {
    return state.is_on(kRsLighting) || (element.usage_index == 1 && has_vertex_fog(state));
  }
  if (element.usage != Usage::kTexCoord) return true;
  const auto& stage = state.stages[element.usage_index % raster::kMaxStages];
  return stage[kTssTextureTransformFlags] != 0 || stage[kTssTexCoordIndex] >> 16 != 0;
}

std::optional<Vec4> output_for(const DeviceState& state, const VertexElement& element,
                               const ProcessedVertex& vertex) {
  const raster::ScreenVertex& screen = vertex.screen;
  switch (element.usage) {
    case Usage::kPosition:
    case Usage::kTransformedPosition:
      return Vec4{screen.x, screen.y, screen.z, screen.rhw};
    case Usage::kPointSize:
      return Vec4{vertex.point_size};
    case Usage::kFog:
      return Vec4{screen.fog};
    case Usage::kColor:
      if (element.usage_index == 0) return to_vector(screen.diffuse);
      return with_w(to_vector(screen.specular),
                    has_vertex_fog(state) ? screen.fog : screen.specular.a);
    case Usage::kTexCoord:
      return screen.coordinates[element.usage_index % raster::kMaxStages];
    default:
      return std::nullopt;
  }
}

/// Where the vertices go.
struct Output {
  const Context& context;
  const VertexLayout& layout;
  uint8_t* first;
  uint64_t stride;
  uint64_t count;
};

constexpr const char* kUnwritableType = "ProcessVertices writes only floats and D3DCOLORs";

/// These return what went wrong, or nothing.
std::string run_fixed_function(const DeviceState& state, const ProcessVerticesArguments& arguments,
                               VertexInput& input, const Output& output) {
  raster::VaryingSet outputs =
      raster::kColorVaryings | raster::varying_range(raster::kVaryingFog, 1);
  for (const VertexElement& element : output.layout.elements) {
    if (element.usage != Usage::kTexCoord) continue;
    const uint32_t stage = element.usage_index % raster::kMaxStages;
    outputs |= raster::varying_range(raster::kVaryingCoordinates + 4 * stage, 4);
  }
  const auto processor = make_fixed_vertex_processor(state, input, outputs, true);
  const ViewportTransform viewport(state.viewport, input.layout().is_transformed());
  ProcessedVertex vertex;
  for (uint64_t i = 0; i < output.count; ++i) {
    if (i % raster::kSpanPixels == raster::kSpanPixels - 1) output.context.check_for_stop();
    processor->process(arguments.first_source + i, vertex);
    const Vec4& position = vertex.position;
    viewport.project({position[0], position[1], position[2], position[3]}, vertex.screen);
    for (const VertexElement& element : output.layout.elements) {
      if (!arguments.copies_unchanged_data && !is_computed(state, element)) continue;
      const std::optional<Vec4> value = output_for(state, element, vertex);
      uint8_t* const bytes = output.first + i * output.stride + element.offset;
      if (value && !store_element(element.type, *value, bytes)) return kUnwritableType;
    }
  }
  return {};
}

std::string run_shader(const DeviceState& state, uint32_t first_source, VertexInput& input,
                       const Output& output) {
  const std::vector<VertexElement>& elements = output.layout.elements;
  std::vector<VertexValue> values;
  for (const VertexElement& element : elements) {
    const Usage usage =
        element.usage == Usage::kTransformedPosition ? Usage::kPosition : element.usage;
    const shader::Semantic semantic{static_cast<uint8_t>(usage),
                                    static_cast<uint8_t>(element.usage_index)};
    for (uint32_t channel = 0; channel < 4; ++channel) values.push_back({semantic, channel});
  }
  ShadedVertices vertices(state, input, values);
  std::vector<raster::Row> storage(values.size());
  std::vector<float*> rows(values.size());
  std::ranges::transform(storage, rows.begin(), [](raster::Row& row) { return row.data(); });
  const ViewportTransform viewport(state.viewport, false);
  std::vector<uint32_t> indices;
  for (uint64_t done = 0; done < output.count; done += indices.size()) {
    if (done != 0) output.context.check_for_stop();
    indices.resize(std::min<uint64_t>(output.count - done, raster::kSpanPixels));
    std::iota(indices.begin(), indices.end(), first_source + done);
    vertices.run(indices, rows);
    if (vertices.has_overrun())
      return "ProcessVertices was stopped: " + overrun_of(*state.vertex_shader);
    for (size_t e = 0; e < elements.size(); ++e) {
      for (size_t i = 0; i < indices.size(); ++i) {
        Vec4 value{rows[4 * e][i], rows[4 * e + 1][i], rows[4 * e + 2][i], rows[4 * e + 3][i]};
        if (elements[e].usage == Usage::kTransformedPosition) {
          raster::ScreenVertex screen;
          viewport.project({value[0], value[1], value[2], value[3]}, screen);
          value = {screen.x, screen.y, screen.z, screen.rhw};
        }
        uint8_t* const bytes = output.first + (done + i) * output.stride + elements[e].offset;
        if (!store_element(elements[e].type, value, bytes)) return kUnwritableType;
      }
    }
  }
  return {};
}

}  // namespace

void process_vertices(const DeviceState& state, const ProcessVerticesArguments& arguments,
                      Buffer& destination, const VertexLayout& layout) {
  Context& context = destination.context();
  if (arguments.count == 0) return;
  uint64_t stride = 0;
  for (const VertexElement& element : layout.elements) {
    stride = std::max(stride, uint64_t{element.offset} + byte_size(element.type));
  }
  if (!state.layout || stride == 0) {
    return context.incomplete("ProcessVertices was skipped: a vertex format is missing");
  }
  if (state.runs_vertex_shader()) {
    const std::string fault = fault_of(*state.vertex_shader, shader::Stage::kVertex);
    if (!fault.empty()) return context.incomplete("ProcessVertices was skipped: " + fault);
  }
  const uint64_t room = destination.bytes.size() / stride;
  const uint64_t first = std::min<uint64_t>(arguments.first_destination, room);
  const uint64_t count = std::min<uint64_t>(arguments.count, room - first);
  if (count != arguments.count) {
    context.warn("ProcessVertices drops the vertices past the end of its destination");
  }
  context.check_primitive_count(count);

  VertexInput input(state);
  const Output output{context, layout, destination.bytes.data() + first * stride, stride, count};
  const std::string failure = state.runs_vertex_shader()
                                  ? run_shader(state, arguments.first_source, input, output)
                                  : run_fixed_function(state, arguments, input, output);
  context.keep_used();
  if (!failure.empty()) return context.incomplete(failure);
  destination.record->fill(first * stride, (first + count) * stride);
  input.report(context);
}

}  // namespace ropsim::d3d9
