#include "ropsim/tlm/memory_socket.h"

#include <fmt/format.h>

#include "ropsim/base/error.h"

namespace ropsim::sc {
namespace {

void set_fields(tlm::tlm_generic_payload& payload, uint32_t address, std::span<uint8_t> bytes,
                bool is_write) {
  payload.set_command(is_write ? tlm::TLM_WRITE_COMMAND : tlm::TLM_READ_COMMAND);
  payload.set_address(address);
  payload.set_data_ptr(bytes.data());
  payload.set_data_length(bytes.size());
  payload.set_streaming_width(bytes.size());
  payload.set_dmi_allowed(false);
  payload.set_response_status(tlm::TLM_INCOMPLETE_RESPONSE);
}

/// 0 for none.
size_t debug_limit(const BusConfig& bus) {
  const bool has_bursts = bus.max_transfer_bytes < BusConfig{}.max_transfer_bytes;
  return bus.max_debug_bytes == 0 && has_bursts ? bus.max_transfer_bytes : bus.max_debug_bytes;
}

std::string_view remedy_for(tlm::tlm_response_status status) {
  if (status == tlm::TLM_BYTE_ENABLE_ERROR_RESPONSE) return "; try bus.byte_enables = false";
  return status == tlm::TLM_BURST_ERROR_RESPONSE ? "; try a smaller bus.max_transfer_bytes" : "";
}

}  // namespace

MemorySocket::MemorySocket(const sc_core::sc_module_name& name, const Config& config,
                           LineBridge& bridge, std::function<void()> on_progress)
    : sc_module(name),
      config_(config),
      clock_(config.clock_mhz),
      bridge_(bridge),
      on_progress_(std::move(on_progress)) {
  socket.register_nb_transport_bw(this, &MemorySocket::receive);
}

void MemorySocket::send(const LineBridge::Access& access) {
  ++unanswered_;
  if (open_request_ == nullptr && waiting_.empty()) return begin_request(access);
  waiting_.push_back(access);
}

void MemorySocket::send_waiting() {
  for (; open_request_ == nullptr && !waiting_.empty(); waiting_.pop_front())
    begin_request(waiting_.front());
}

bool MemorySocket::copy(uint32_t address, std::span<uint8_t> bytes, bool is_write) {
  const size_t most = debug_limit(config_.bus);
  while (!bytes.empty()) {
    const size_t asked = most != 0 ? std::min(bytes.size(), most - address % most) : bytes.size();
    audit_.check_debug_access(address, asked, is_write);
    const size_t done = debug(address, bytes.first(asked), is_write);
    if (done == 0) return false;
    address += done;
    bytes = bytes.subspan(done);
  }
  return true;
}

/// A target may do less than it was asked to.
size_t MemorySocket::debug(uint32_t address, std::span<uint8_t> bytes, bool is_write) {
  set_fields(debug_payload_, address, bytes, is_write);
  return std::min<size_t>(socket->transport_dbg(debug_payload_), bytes.size());
}

MemorySocket::Payload& MemorySocket::payload_for(const LineBridge::Access& access) {
  if (free_payloads_.empty()) {
    payloads_.push_back(std::make_unique<Payload>(static_cast<tlm::tlm_mm_interface*>(this)));
    free_payloads_.push_back(payloads_.back().get());
  }
  Payload& payload = *free_payloads_.back();
  free_payloads_.pop_back();
  set_fields(payload, access.address, access.data, access.is_write);
  payload.set_byte_enable_ptr(access.enables);
  payload.set_byte_enable_length(access.enables != nullptr ? access.data.size() : 0);
  payload.access = access;
  payload.is_answered = false;
  payload.acquire();
  return payload;
}

void MemorySocket::begin_request(const LineBridge::Access& access) {
  if (access.is_write) audit_.watch(access);
  Payload& payload = payload_for(access);
  // Both come first, since a target may call back before it returns.
  open_request_ = in_call_ = &payload;
  tlm::tlm_phase phase = tlm::BEGIN_REQ;
  sc_core::sc_time delay = clock_.delay_until(std::max(access.cycle, request_accepted_));
  const tlm::tlm_sync_enum status = socket->nb_transport_fw(payload, phase, delay);
  if (status == tlm::TLM_COMPLETED) {
    open_request_ = nullptr;
    complete(payload, clock_.cycle_after(delay));
  } else if (status == tlm::TLM_UPDATED && phase == tlm::END_REQ) {
    end_request(payload, clock_.cycle_after(delay));
  } else if (status == tlm::TLM_UPDATED && phase == tlm::BEGIN_RESP) {
    open_request_ = nullptr;
    complete(payload, clock_.cycle_after(delay));
    phase = tlm::END_RESP;
    socket->nb_transport_fw(payload, phase, delay);
  }
  in_call_ = nullptr;
  if (payload.is_answered) payload.release();
}

void MemorySocket::end_request(const Payload& payload, Cycle cycle) {
  if (open_request_ != &payload) return;
  open_request_ = nullptr;
  request_accepted_ = cycle;
  last_progress_ = std::max(last_progress_, cycle);
}

tlm::tlm_sync_enum MemorySocket::receive(tlm::tlm_generic_payload& received, tlm::tlm_phase& phase,
                                         sc_core::sc_time& delay) {
  if (phase != tlm::END_REQ && phase != tlm::BEGIN_RESP) return tlm::TLM_ACCEPTED;
  auto& payload = static_cast<Payload&>(received);
  end_request(payload, clock_.cycle_after(delay));
  on_progress_();
  if (phase == tlm::END_REQ) return tlm::TLM_ACCEPTED;
  complete(payload, clock_.cycle_after(delay));
  // TLM_COMPLETED would mean the same, but DRAMSys ignores it.
  phase = tlm::END_RESP;
  return tlm::TLM_UPDATED;
}

void MemorySocket::complete(Payload& payload, Cycle done) {
  if (std::exchange(payload.is_answered, true)) return;
  const LineBridge::Access& access = payload.access;
  const Cycle idle_from = std::max(access.cycle, last_progress_);
  if (done > idle_from + config_.watchdog_cycles) {
    throw SimulationError(fmt::format(
        "watchdog: memory took {} cycles, in which it finished nothing else, over the request of "
        "cycle {}; if it may be so slow, raise watchdog_cycles from {}",
        done - idle_from, access.cycle, config_.watchdog_cycles));
  }
  last_progress_ = std::max(last_progress_, done);
  audit_.look();
  if (payload.is_response_error() && error_.empty()) {
    error_ = fmt::format("{} for the {} of {} bytes at {:#x}{}", payload.get_response_string(),
                         access.is_write ? "write" : "read", access.data.size(), access.address,
                         remedy_for(payload.get_response_status()));
  }
  --unanswered_;
  bridge_.answered(*access.line, std::max(done, access.cycle + 1));
  if (&payload != in_call_) payload.release();
}

void MemorySocket::free(tlm::tlm_generic_payload* payload) {
  payload->reset();
  free_payloads_.push_back(static_cast<Payload*>(payload));
}

}  // namespace ropsim::sc
