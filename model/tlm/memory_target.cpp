#include "ropsim/tlm/memory_target.h"

#include <cstring>

#include "ropsim/core/tiling.h"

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

/// A surface is too big for the host's caches. The likeliest reads to follow are of the next line,
/// and of the same line in the next block.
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
}

void MemoryTarget::transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) {
  const uint64_t address = payload.get_address();
  const uint32_t bytes = payload.get_data_length();
  if (address > UINT32_MAX || !storage_.contains(address, bytes))
    return payload.set_response_status(tlm::TLM_ADDRESS_ERROR_RESPONSE);
  if (payload.get_streaming_width() < bytes)
    return payload.set_response_status(tlm::TLM_BURST_ERROR_RESPONSE);
  payload.set_response_status(tlm::TLM_OK_RESPONSE);
  if (!payload.is_read() && !payload.is_write()) return;
  uint8_t* to = payload.is_write() ? storage_.data() + address : payload.get_data_ptr();
  const uint8_t* from = payload.is_write() ? payload.get_data_ptr() : storage_.data() + address;
  if (payload.get_byte_enable_ptr() == nullptr) {
    std::memcpy(to, from, bytes);
  } else {
    copy_enabled(to, from, bytes,
                 {payload.get_byte_enable_ptr(), payload.get_byte_enable_length()});
  }
  if (payload.is_read() && storage_.contains(address + bytes + kBlockBytes, bytes))
    prefetch_after(from, bytes);
  delay = clock_.delay_until(
      timing_.access(clock_.cycle_after(delay), address, bytes, payload.is_write()));
}

tlm::tlm_sync_enum MemoryTarget::transport_early(tlm::tlm_generic_payload& payload,
                                                 tlm::tlm_phase& phase, sc_core::sc_time& delay) {
  if (phase == tlm::BEGIN_REQ) transport(payload, delay);
  return tlm::TLM_COMPLETED;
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
  return bytes.size();
}

}  // namespace ropsim::sc
