#pragma once

#include <gtest/gtest.h>
#include <tlm_utils/peq_with_cb_and_phase.h>
#include <tlm_utils/simple_target_socket.h>

#include <deque>
#include <vector>

#include "ropsim/base/random.h"

namespace ropsim::sc {

/// What DRAMSys 5.1 does, and what else the base protocol lets a target do.
struct Habits {
  bool ignores_completed = false;     ///< Of a response; it waits for END_RESP.
  bool splits_long_requests = false;  ///< Into bursts, and drops their byte enables.
  bool scatters_bursts = false;       ///< So transport_dbg is right only within one.
  bool refreshes = false;             ///< So the kernel never runs out of events.
  bool changes_address = false;
  bool reorders = false;
  bool skips_end_req = false;
  bool ends_request_within_call = false;
  bool responds_on_return = false;
  bool debugs_a_little = false;  ///< At a time, and says so.
  bool refuses_byte_enables = false;
  bool only_blocks = false;
};

/// A memory with habits. It also holds the initiator to the rules for requests.
class FussyMemory final : public sc_core::sc_module {
 public:
  static constexpr uint32_t kBurstBytes = 32;

  SC_HAS_PROCESS(FussyMemory);
  FussyMemory(const sc_core::sc_module_name& name, const Habits& habits)
      : sc_module(name), habits_(habits) {
    if (habits.only_blocks) {
      socket.register_b_transport(this, &FussyMemory::block);
    } else {
      socket.register_nb_transport_fw(this, &FussyMemory::receive);
    }
    socket.register_transport_dbg(this, &FussyMemory::debug);
    SC_METHOD(refresh);
  }

  tlm_utils::simple_target_socket<FussyMemory> socket{"socket"};

 private:
  using Payload = tlm::tlm_generic_payload;

  static sc_core::sc_time ns(double count) { return {count, sc_core::SC_NS}; }

  void refresh() {
    if (sc_core::sc_time_stamp() > sc_core::sc_time(100, sc_core::SC_MS))
      SC_REPORT_ERROR("memory", "nothing but refreshes for a long time");
    if (habits_.refreshes) next_trigger(ns(7800));
  }

  void block(Payload& payload, sc_core::sc_time& delay) {
    wait(std::exchange(delay, sc_core::SC_ZERO_TIME) + ns(9));
    execute(payload);
  }

  tlm::tlm_sync_enum receive(Payload& payload, tlm::tlm_phase& phase, sc_core::sc_time& delay) {
    if (phase == tlm::END_RESP) {
      EXPECT_EQ(open_response_, &payload);
      if (habits_.responds_on_return) {
        open_response_ = nullptr;
      } else {
        events_.notify(payload, phase, delay);
      }
      return tlm::TLM_ACCEPTED;
    }
    EXPECT_EQ(open_request_, nullptr) << "a request began before the last one ended";
    if (habits_.responds_on_return) {
      EXPECT_EQ(std::exchange(open_response_, &payload), nullptr);
      execute(payload);
      phase = tlm::BEGIN_RESP;
      delay += ns(31);
      return tlm::TLM_UPDATED;
    }
    payload.acquire();
    open_request_ = &payload;
    if (habits_.ends_request_within_call) {
      end_request(payload, delay);
    } else if (!habits_.skips_end_req) {
      events_.notify(payload, tlm::END_REQ, delay + ns(1));
    }
    const uint32_t latency = habits_.reorders && random_.percent(30) ? random_.below(3000) : 0;
    events_.notify(payload, tlm::BEGIN_RESP, delay + ns(20 + latency));
    return tlm::TLM_ACCEPTED;
  }

  void end_request(Payload& payload, sc_core::sc_time delay = {}) {
    open_request_ = nullptr;
    tlm::tlm_phase phase = tlm::END_REQ;
    socket->nb_transport_bw(payload, phase, delay);
  }

  void advance(Payload& payload, const tlm::tlm_phase& reached) {
    if (reached == tlm::END_REQ) return end_request(payload);
    if (reached == tlm::BEGIN_RESP) {
      execute(payload);
      responses_.push_back(&payload);
    } else {
      std::exchange(open_response_, nullptr)->release();
    }
    if (open_response_ != nullptr || responses_.empty()) return;
    open_response_ = responses_.front();
    responses_.pop_front();
    if (open_request_ == open_response_) open_request_ = nullptr;
    tlm::tlm_phase phase = tlm::BEGIN_RESP;
    sc_core::sc_time delay = ns(1);
    const tlm::tlm_sync_enum status = socket->nb_transport_bw(*open_response_, phase, delay);
    if (status == tlm::TLM_UPDATED || (status == tlm::TLM_COMPLETED && !habits_.ignores_completed))
      events_.notify(*open_response_, tlm::END_RESP, delay);
  }

  size_t place_of(uint64_t address) const {
    return habits_.scatters_bursts ? address ^ kBurstBytes : address;
  }

  uint64_t take_address(Payload& payload) const {
    const uint64_t address = payload.get_address();
    if (habits_.changes_address) payload.set_address(address + 0x1000);
    return address;
  }

  void execute(Payload& payload) {
    const uint64_t address = take_address(payload);
    const uint8_t* enables = payload.get_byte_enable_ptr();
    if (enables != nullptr && habits_.refuses_byte_enables)
      return payload.set_response_status(tlm::TLM_BYTE_ENABLE_ERROR_RESPONSE);
    if (habits_.splits_long_requests && payload.get_data_length() > kBurstBytes) enables = nullptr;
    for (uint32_t i = 0; i < payload.get_data_length(); ++i) {
      if (enables == nullptr || enables[i] != 0) copy(payload, i, place_of(address + i));
    }
    payload.set_response_status(tlm::TLM_OK_RESPONSE);
  }

  unsigned debug(Payload& payload) {
    const size_t first = place_of(take_address(payload));
    const unsigned bytes = std::min(payload.get_data_length(), habits_.debugs_a_little ? 100 : ~0U);
    for (uint32_t i = 0; i < bytes; ++i) copy(payload, i, first + i);
    return bytes;
  }

  void copy(Payload& payload, uint32_t index, size_t place) {
    if (place >= bytes_.size()) bytes_.resize(2 * place + 1);
    uint8_t& carried = payload.get_data_ptr()[index];
    (payload.is_write() ? bytes_[place] : carried) = payload.is_write() ? carried : bytes_[place];
  }

  Habits habits_;
  Random random_{1};
  std::vector<uint8_t> bytes_;
  const Payload* open_request_ = nullptr;
  Payload* open_response_ = nullptr;
  std::deque<Payload*> responses_;
  tlm_utils::peq_with_cb_and_phase<FussyMemory> events_{this, &FussyMemory::advance};
};

}  // namespace ropsim::sc
