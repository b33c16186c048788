#pragma once

#include <tlm_utils/peq_with_cb_and_phase.h>
#include <tlm_utils/simple_target_socket.h>

#include <cstdint>
#include <systemc>
#include <tlm>
#include <vector>

/// A user's own memory: a pipelined SRAM that speaks all four phases of the base protocol. It takes
/// a request every `interval`, and answers it `latency` later.
class Sram final : public sc_core::sc_module {
 public:
  Sram(const sc_core::sc_module_name& name, size_t bytes, const sc_core::sc_time& interval,
       const sc_core::sc_time& latency)
      : sc_module(name), bytes_(bytes), interval_(interval), latency_(latency) {
    socket.register_nb_transport_fw(this, &Sram::receive);
    socket.register_transport_dbg(this, &Sram::copy);
  }

  tlm_utils::simple_target_socket<Sram> socket{"socket"};
  uint64_t transfers = 0;

 private:
  tlm::tlm_sync_enum receive(tlm::tlm_generic_payload& payload, tlm::tlm_phase& /*phase*/,
                             sc_core::sc_time& delay) {
    payload.acquire();
    events_.notify(payload, tlm::END_REQ, delay + interval_);
    return tlm::TLM_ACCEPTED;
  }

  /// The unit completes a response in the call that begins it, so responses never queue.
  void advance(tlm::tlm_generic_payload& payload, const tlm::tlm_phase& reached) {
    const bool answers = reached == tlm::BEGIN_RESP;
    if (answers) {
      ++transfers;
      payload.set_response_status(copy(payload) != 0 ? tlm::TLM_OK_RESPONSE
                                                     : tlm::TLM_ADDRESS_ERROR_RESPONSE);
    } else {
      events_.notify(payload, tlm::BEGIN_RESP, latency_);
    }
    tlm::tlm_phase phase = reached;
    sc_core::sc_time delay;
    socket->nb_transport_bw(payload, phase, delay);
    if (answers) payload.release();
  }

  unsigned copy(tlm::tlm_generic_payload& payload) {
    const unsigned length = payload.get_data_length();
    if (payload.get_address() + length > bytes_.size()) return 0;
    uint8_t* stored = &bytes_[payload.get_address()];
    uint8_t* data = payload.get_data_ptr();
    const uint8_t* enables = payload.get_byte_enable_ptr();
    for (unsigned i = 0; i < length; ++i) {
      if (payload.is_read()) {
        data[i] = stored[i];
      } else if (enables == nullptr || enables[i % payload.get_byte_enable_length()] != 0) {
        stored[i] = data[i];
      }
    }
    return length;
  }

  std::vector<uint8_t> bytes_;
  sc_core::sc_time interval_;
  sc_core::sc_time latency_;
  tlm_utils::peq_with_cb_and_phase<Sram> events_{this, &Sram::advance};
};
