#include "ropsim/tlm/rop_unit.h"

#include <cstring>

#include "ropsim/memory/line_path.h"
#include "ropsim/memory/surface_knowledge.h"
#include "ropsim/tlm/memory_socket.h"
#include "ropsim/tlm/rop_core.h"

namespace ropsim::sc {

RopUnit::RopUnit(const sc_core::sc_module_name& name, const Config& config)
    : sc_module(name), core_(std::make_unique<Core>(config)) {
  registers.register_b_transport(this, &RopUnit::access_register);
  registers.register_nb_transport_fw(this, &RopUnit::access_register_early);
  registers.register_transport_dbg(this, &RopUnit::peek_register);
  primitives.register_b_transport(this, &RopUnit::draw_and_wait);
  primitives.register_nb_transport_fw(this, &RopUnit::draw);
  core_->port->socket.bind(memory);

  using SC_CURRENT_USER_MODULE [[maybe_unused]] = RopUnit;
  SC_METHOD(resume);
  sensitive << core_->resume;
  dont_initialize();
  SC_METHOD(check_progress);
  sensitive << core_->watchdog;
  dont_initialize();
}

RopUnit::~RopUnit() = default;

const sc_core::sc_event& RopUnit::done_event() const { return core_->done; }

std::vector<Counters> RopUnit::take_counters() {
  return std::exchange(core_->flushed_counters, {});
}

std::vector<Statistic> RopUnit::statistics() const { return core_->statistics(); }

void RopUnit::ask_for_answers(std::function<Cycle(Cycle until)> answer_ahead) {
  core_->answer_ahead = std::move(answer_ahead);
}

void RopUnit::observe(QuadObserver* observer) {
  for (Pipe& pipe : core_->pipes) pipe.window.observer = observer;
}

void RopUnit::label_next_work(const WorkLabel& label) { core_->next_label = label; }

void RopUnit::mark_cleared(uint32_t address, uint32_t bytes) {
  core_->port->clear_tags().mark(address, bytes);
  if (!core_->config.hiz.enabled) return;
  HierarchicalZ& hierarchical_z = core_->interpolator->hierarchical_z();
  hierarchical_z.forget(address, bytes);
  uint32_t word = 0;
  if (copy_memory(address, {reinterpret_cast<uint8_t*>(&word), sizeof word}, false))
    hierarchical_z.fill(address, bytes, word);
}

void RopUnit::mark_written(uint32_t address, uint32_t bytes) {
  core_->port->lines().written_by_host(address, bytes);
  core_->interpolator->hierarchical_z().forget(address, bytes);
}

bool RopUnit::copy_memory(uint32_t address, std::span<uint8_t> bytes, bool is_write) {
  return core_->port->bus().copy(address, bytes, is_write);
}

std::any RopUnit::knowledge() const {
  return SurfaceKnowledge{core_->interpolator->hierarchical_z().bounds(), core_->port->tags()};
}

void RopUnit::adopt_knowledge(const std::any& knowledge) {
  const auto* known = std::any_cast<SurfaceKnowledge>(&knowledge);
  if (known == nullptr) return;
  core_->interpolator->hierarchical_z().adopt(known->bounds);
  core_->port->tags() = known->tags;
}

void RopUnit::preset_register(Reg reg, uint32_t value) { core_->set_state(reg, value); }

const std::string& RopUnit::bus_error() const { return core_->port->bus().error(); }

void RopUnit::access_register(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) {
  uint32_t value = 0;
  if (payload.get_data_length() != sizeof value)
    return payload.set_response_status(tlm::TLM_BURST_ERROR_RESPONSE);
  if (payload.get_byte_enable_ptr() != nullptr)
    return payload.set_response_status(tlm::TLM_BYTE_ENABLE_ERROR_RESPONSE);
  const uint64_t address = payload.get_address();
  const auto index = static_cast<uint32_t>(address / sizeof value);
  const std::optional<uint32_t> present =
      address == index * sizeof value ? core_->read_register(index) : std::nullopt;
  if (!present) return payload.set_response_status(tlm::TLM_ADDRESS_ERROR_RESPONSE);
  if (payload.is_read()) std::memcpy(payload.get_data_ptr(), &*present, sizeof value);
  if (payload.is_write()) {
    std::memcpy(&value, payload.get_data_ptr(), sizeof value);
    if (!core_->write_register(index, value, delay))
      return payload.set_response_status(tlm::TLM_COMMAND_ERROR_RESPONSE);
  }
  payload.set_response_status(tlm::TLM_OK_RESPONSE);
}

tlm::tlm_sync_enum RopUnit::access_register_early(tlm::tlm_generic_payload& payload,
                                                  tlm::tlm_phase& phase, sc_core::sc_time& delay) {
  if (phase != tlm::BEGIN_REQ) return tlm::TLM_ACCEPTED;
  access_register(payload, delay);
  return tlm::TLM_COMPLETED;
}

unsigned RopUnit::peek_register(tlm::tlm_generic_payload& payload) {
  const uint64_t address = payload.get_address();
  const auto index = static_cast<uint32_t>(address / sizeof(uint32_t));
  if (!payload.is_read() || address != index * sizeof(uint32_t)) return 0;
  const std::optional<uint32_t> value = core_->read_register(index);
  const unsigned bytes = value ? std::min<unsigned>(payload.get_data_length(), sizeof *value) : 0;
  if (bytes != 0) std::memcpy(payload.get_data_ptr(), &*value, bytes);
  return bytes;
}

void RopUnit::draw_and_wait(DrawTransaction& draw, sc_core::sc_time& delay) {
  core_->start_draw(*draw.quads, delay);
  core_->run();
  while (core_->is_drawing()) {
    wait(core_->done);
    delay = sc_core::SC_ZERO_TIME;
  }
}

tlm::tlm_sync_enum RopUnit::draw(DrawTransaction& draw, tlm::tlm_phase& phase,
                                 sc_core::sc_time& delay) {
  if (phase != tlm::BEGIN_REQ) return tlm::TLM_COMPLETED;
  core_->start_draw(*draw.quads, delay);
  core_->run();
  if (!core_->is_drawing()) return tlm::TLM_COMPLETED;
  open_draw_ = &draw;
  return tlm::TLM_ACCEPTED;
}

void RopUnit::check_progress() { core_->check_progress(); }

void RopUnit::resume() {
  core_->run();
  if (open_draw_ == nullptr || core_->is_drawing()) return;
  tlm::tlm_phase phase = tlm::BEGIN_RESP;
  sc_core::sc_time no_delay;
  primitives->nb_transport_bw(*std::exchange(open_draw_, nullptr), phase, no_delay);
}

}  // namespace ropsim::sc
