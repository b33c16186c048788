#include "ropsim/tlm/memory_target.h"

#include <algorithm>
#include <cstring>

#include "ropsim/core/tiling.h"
#include "ropsim/memory/dram_controller.h"

namespace ropsim::sc {
namespace {

void copy_enabled(uint8_t* to, const uint8_t* from, size_t bytes,
                  std::span<const uint8_t> enables) {
  size_t i = 0;
  for (; enables.size() >= bytes && i + 8 <= bytes; i += 8) {
    std::array<uint64_t, 3> words;
    std::memcpy(words.data(), to + i, 8);
    std::memcpy(&words[1], from + i, 8);
    std::memcpy(&words[2], &enables[i], 8);
    words[0] ^= (words[0] ^ words[1]) & words[2];
    std::memcpy(to + i, words.data(), 8);
  }
  for (; i < bytes; ++i) {
    if (enables[i % enables.size()] == TLM_BYTE_ENABLED) to[i] = from[i];
  }
}

constexpr uint32_t kBlockBytes = kBlockSide * kBlockSide * 4;

/// A surface is too big for the host's caches. The likeliest accesses to follow are of the next
/// line, and of the same line in the next block.
[[gnu::always_inline]] inline void prefetch_after(const uint8_t* line, size_t bytes) {
  constexpr size_t kHostLineBytes = 64;
  for (size_t at = 0; at < bytes; at += kHostLineBytes) {
    __builtin_prefetch(line + bytes + at);
    __builtin_prefetch(line + kBlockBytes + at);
  }
}

}  // namespace

MemoryTarget::MemoryTarget(const sc_core::sc_module_name& name, const Config& config)
    : sc_module(name), clock_(config.clock_mhz), timing_(config.memory) {
  socket.register_b_transport(this, &MemoryTarget::transport);
  socket.register_nb_transport_fw(this, &MemoryTarget::transport_early);
  socket.register_transport_dbg(this, &MemoryTarget::debug);
  if (!config.memory.is_dram()) return;
  dram_ = std::make_unique<DramController>(config);
  using SC_CURRENT_USER_MODULE [[maybe_unused]] = MemoryTarget;
  SC_METHOD(respond);
  sensitive << wake_;
  dont_initialize();
}

MemoryTarget::~MemoryTarget() = default;

std::vector<Statistic> MemoryTarget::statistics() const {
  return dram_ ? dram_->statistics() : timing_.statistics();
}

/// Returns false if there was nothing to move, or an error. Neither takes time.
bool MemoryTarget::move_data(tlm::tlm_generic_payload& payload) {
  const uint64_t address = payload.get_address();
  const uint32_t bytes = payload.get_data_length();
  payload.set_response_status(
      address > UINT32_MAX || !storage_.contains(address, bytes) ? tlm::TLM_ADDRESS_ERROR_RESPONSE
      : payload.get_streaming_width() < bytes                    ? tlm::TLM_BURST_ERROR_RESPONSE
      : payload.get_byte_enable_ptr() != nullptr && payload.get_byte_enable_length() == 0
          ? tlm::TLM_BYTE_ENABLE_ERROR_RESPONSE
          : tlm::TLM_OK_RESPONSE);
  if (payload.is_response_error() || (!payload.is_read() && !payload.is_write())) return false;
  uint8_t* to = payload.is_write() ? storage_.data() + address : payload.get_data_ptr();
  const uint8_t* from = payload.is_write() ? payload.get_data_ptr() : storage_.data() + address;
  if (payload.get_byte_enable_ptr() == nullptr) {
    std::memcpy(to, from, bytes);
  } else {
    copy_enabled(to, from, bytes,
                 {payload.get_byte_enable_ptr(), payload.get_byte_enable_length()});
  }
  if (storage_.contains(address + bytes + kBlockBytes, bytes))
    prefetch_after(storage_.data() + address, bytes);
  return true;
}

void MemoryTarget::transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) {
  if (!move_data(payload)) return;
  if (!dram_) {
    delay = clock_.delay_until(timing_.access(clock_.cycle_after(delay), payload.get_address(),
                                              payload.get_data_length(), payload.is_write()));
    return;
  }
  submit(payload, std::exchange(delay, sc_core::SC_ZERO_TIME));
  blocked_.push_back(&payload);
  while (std::ranges::count(blocked_, &payload) != 0) wait(unblocked_);
}

tlm::tlm_sync_enum MemoryTarget::transport_early(tlm::tlm_generic_payload& payload,
                                                 tlm::tlm_phase& phase, sc_core::sc_time& delay) {
  if (phase == tlm::END_RESP) {
    if (response_is_open_) {
      end_response(delay);
      wake_.notify(delay);
    }
    return tlm::TLM_COMPLETED;
  }
  if (phase != tlm::BEGIN_REQ) return tlm::TLM_ACCEPTED;  // An ignorable phase.
  if (!dram_) {
    transport(payload, delay);
    return tlm::TLM_COMPLETED;
  }
  if (move_data(payload)) {
    submit(payload, delay);
  } else if (responses_.empty()) {
    return tlm::TLM_COMPLETED;
  } else {
    // TLM_COMPLETED would begin a response while another is open.
    responses_.push_back(&payload);
    respond_from_ = std::max(respond_from_, clock_.time() + delay);
  }
  if (payload.has_mm()) payload.acquire();
  phase = tlm::END_REQ;
  return tlm::TLM_UPDATED;
}

void MemoryTarget::submit(tlm::tlm_generic_payload& payload, const sc_core::sc_time& delay) {
  dram_->submit(clock_.cycle_after(delay), payload.get_address(), payload.get_data_length(),
                payload.is_write(), &payload);
  wake_for_dram();
}

Cycle MemoryTarget::answer_ahead(Cycle until) {
  if (!std::exchange(answers_ahead_, true)) wake_.cancel();
  const Cycle now = std::min(until, dram_->next_event().value_or(until));
  const Cycle known_until = dram_->look_ahead(now);
  while (const auto answer = dram_->take_known_answer(known_until)) {
    respond_from_ = std::max(respond_from_, clock_.time_of(answer->done));
    responses_.push_back(static_cast<tlm::tlm_generic_payload*>(answer->owner));
    begin_responses();
  }
  return known_until;
}

void MemoryTarget::wake_for_dram() {
  if (answers_ahead_) return;
  if (const std::optional<Cycle> next = dram_->next_event())
    wake_.notify(clock_.delay_until(*next));
}

void MemoryTarget::respond() {
  while (const std::optional<DramController::Answer> answer = dram_->take_answer(clock_.now())) {
    if (std::erase(blocked_, answer->owner) != 0) {
      unblocked_.notify();
    } else {
      responses_.push_back(static_cast<tlm::tlm_generic_payload*>(answer->owner));
    }
  }
  begin_responses();
  wake_for_dram();
}

void MemoryTarget::begin_responses() {
  const sc_core::sc_time& now = clock_.time();
  while (!response_is_open_ && !responses_.empty()) {
    tlm::tlm_phase phase = tlm::BEGIN_RESP;
    sc_core::sc_time delay = std::max(respond_from_, now) - now;
    response_is_open_ = true;
    if (socket->nb_transport_bw(*responses_.front(), phase, delay) != tlm::TLM_ACCEPTED)
      end_response(delay);
  }
}

void MemoryTarget::end_response(const sc_core::sc_time& delay) {
  response_is_open_ = false;
  respond_from_ = std::max(respond_from_, clock_.time() + delay);
  if (responses_.front()->has_mm()) responses_.front()->release();
  responses_.pop_front();
}

unsigned MemoryTarget::debug(tlm::tlm_generic_payload& payload) {
  const std::span bytes(payload.get_data_ptr(), payload.get_data_length());
  const uint64_t address = payload.get_address();
  if (address > UINT32_MAX - bytes.size()) return 0;
  if (payload.is_write()) {
    storage_.write(address, bytes);
  } else if (payload.is_read() && storage_.contains(address, bytes.size())) {
    storage_.read(address, bytes);
  } else {
    return 0;
  }
  // Fast clears and the codecs move most of their lines this way.
  if (bytes.size() <= kBlockBytes &&
      storage_.contains(address + bytes.size() + kBlockBytes, bytes.size()))
    prefetch_after(storage_.data() + address, bytes.size());
  return bytes.size();
}

}  // namespace ropsim::sc
