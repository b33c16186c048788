#pragma once

#include <gtest/gtest.h>
#include <tlm_utils/passthrough_target_socket.h>
#include <tlm_utils/simple_initiator_socket.h>

#include <map>

namespace ropsim::sc {

/// Stands between two sockets, and holds both to the base protocol's rules (IEEE 1666, 14 and 15).
class ProtocolChecker final : public sc_core::sc_module {
 public:
  explicit ProtocolChecker(const sc_core::sc_module_name& name) : sc_module(name) {
    in.register_nb_transport_fw(this, &ProtocolChecker::forward);
    in.register_transport_dbg(this, &ProtocolChecker::debug);
    out.register_nb_transport_bw(this, &ProtocolChecker::backward);
  }

  tlm_utils::passthrough_target_socket<ProtocolChecker> in{"in"};
  tlm_utils::simple_initiator_socket<ProtocolChecker> out{"out"};
  uint64_t transactions = 0;

  size_t unfinished() const { return open_.size(); }

 private:
  using Payload = tlm::tlm_generic_payload;

  struct Progress {
    tlm::tlm_phase phase;
    sc_core::sc_time time;
  };

  unsigned debug(Payload& payload) {
    EXPECT_EQ(payload.get_byte_enable_ptr(), nullptr);
    return out->transport_dbg(payload);
  }

  tlm::tlm_sync_enum forward(Payload& payload, tlm::tlm_phase& phase, sc_core::sc_time& delay) {
    EXPECT_TRUE(phase == tlm::BEGIN_REQ || phase == tlm::END_RESP) << phase;
    if (phase == tlm::BEGIN_REQ) check_new(payload);
    return pass(payload, phase, delay, [&] { return out->nb_transport_fw(payload, phase, delay); });
  }

  tlm::tlm_sync_enum backward(Payload& payload, tlm::tlm_phase& phase, sc_core::sc_time& delay) {
    EXPECT_TRUE(phase == tlm::END_REQ || phase == tlm::BEGIN_RESP) << phase;
    return pass(payload, phase, delay, [&] { return in->nb_transport_bw(payload, phase, delay); });
  }

  void check_new(Payload& payload) {
    ++transactions;
    EXPECT_TRUE(payload.has_mm());
    EXPECT_EQ(payload.get_ref_count(), 1) << "only the initiator may hold a new transaction";
    EXPECT_EQ(payload.get_response_status(), tlm::TLM_INCOMPLETE_RESPONSE);
    EXPECT_FALSE(payload.is_dmi_allowed());
    EXPECT_NE(payload.get_data_length(), 0U);
    EXPECT_EQ(payload.get_streaming_width(), payload.get_data_length());
    EXPECT_EQ(payload.get_byte_enable_ptr() != nullptr, payload.get_byte_enable_length() != 0);
    EXPECT_EQ(open_.count(&payload), 0U) << "it is still in use";
  }

  template <typename Call>
  tlm::tlm_sync_enum pass(Payload& payload, tlm::tlm_phase& phase, sc_core::sc_time& delay,
                          Call call) {
    EXPECT_GT(payload.get_ref_count(), 0) << "at " << phase;
    const tlm::tlm_phase sent = phase;
    const uint64_t sent_delay = delay.value();
    reach(payload, phase, delay);
    const tlm::tlm_sync_enum status = call();
    EXPECT_GE(delay.value(), sent_delay);
    if (status == tlm::TLM_ACCEPTED) {
      EXPECT_TRUE(phase == sent && delay.value() == sent_delay);
    } else if (status == tlm::TLM_UPDATED) {
      reach(payload, phase, delay);
    } else if (sent != tlm::END_RESP) {
      if (sent != tlm::BEGIN_RESP) reach(payload, tlm::BEGIN_RESP, delay);
      reach(payload, tlm::END_RESP, delay);
    }
    return status;
  }

  void reach(Payload& payload, const tlm::tlm_phase& phase, const sc_core::sc_time& delay) {
    const sc_core::sc_time time = sc_core::sc_time_stamp() + delay;
    if (phase == tlm::BEGIN_REQ) {
      EXPECT_EQ(std::exchange(request_, &payload), nullptr) << "the request exclusion rule";
      open_[&payload] = {phase, time};
      return;
    }
    ASSERT_EQ(open_.count(&payload), 1U) << phase << " without a request";
    const Progress before = std::exchange(open_[&payload], {phase, time});
    EXPECT_LT(unsigned{before.phase}, unsigned{phase});
    EXPECT_LE(before.time, time);
    if (request_ == &payload) request_ = nullptr;
    if (phase == tlm::BEGIN_RESP) {
      EXPECT_NE(payload.get_response_status(), tlm::TLM_INCOMPLETE_RESPONSE);
      EXPECT_EQ(std::exchange(response_, &payload), nullptr) << "the response exclusion rule";
    } else if (phase == tlm::END_RESP) {
      EXPECT_EQ(std::exchange(response_, nullptr), &payload);
      open_.erase(&payload);
    }
  }

  std::map<const Payload*, Progress> open_;
  const Payload* request_ = nullptr;
  const Payload* response_ = nullptr;
};

}  // namespace ropsim::sc
