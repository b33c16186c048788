#pragma once

#include <tlm_utils/passthrough_target_socket.h>

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <systemc>
#include <tlm>
#include <vector>

#include "ropsim/config/config.h"
#include "ropsim/core/unit.h"

namespace ropsim::sc {

/// The quads of a draw or clear. The unit pulls them as its interpolator gets to them.
struct DrawTransaction {
  QuadStream* quads;
};

struct DrawProtocol {
  using tlm_payload_type = DrawTransaction;
  using tlm_phase_type = tlm::tlm_phase;
};

/// The raster operations unit as a SystemC module: an interpolator, N pipes and their caches.
///
/// It has no clock. It works out when things happen, runs ahead of simulated time by up to the
/// global quantum (10,000 cycles if that is not set), and annotates its transactions. While memory
/// has not said when it will answer, it stays in step with simulated time.
class RopUnit final : public sc_core::sc_module {
 public:
  RopUnit(const sc_core::sc_module_name& name, const Config& config);
  ~RopUnit() override;

  /// One aligned 32-bit word: b_transport never waits, nb_transport_fw completes at once, and
  /// transport_dbg reads. A write goes to every pipe, and is refused while a draw or a flush is
  /// under way. Counters are sums over the pipes, as of the last flush.
  tlm_utils::passthrough_target_socket<RopUnit> registers{"registers"};
  /// b_transport waits until the stream has been taken. nb_transport_fw returns TLM_COMPLETED if it
  /// was taken at once, and otherwise BEGIN_RESP follows. BEGIN must have been written.
  tlm_utils::passthrough_target_socket<RopUnit, 32, DrawProtocol> primitives{"primitives"};
  /// nb_transport_fw of lines, within the limits of the `bus` keys. Fast clear and the codecs also
  /// use transport_dbg.
  tlm::tlm_initiator_socket<> memory{"memory"};

  /// Notified when a stream has been taken, and when a flush has ended.
  const sc_core::sc_event& done_event() const;
  /// After a flush: the counters of each BEGIN since the flush before, then those of the flush.
  std::vector<Counters> take_counters();

  /// After a flush: of each pipe, cache and queue, since the unit was made.
  std::vector<Statistic> statistics() const;

  /// With a memory that answers late, the unit stays in step with simulated time, which is slow.
  /// This lets it ask instead: see MemoryTarget::answer_ahead. No cycle changes.
  void ask_for_answers(std::function<Cycle(Cycle until)> answer_ahead);

  void observe(QuadObserver* observer);
  /// Applies to the next write of BEGIN.
  void label_next_work(const WorkLabel& label);
  /// Fast clear: the host has filled the range, so fills need not read it until it is written.
  void mark_cleared(uint32_t address, uint32_t bytes);
  /// The host has written the range itself. Hierarchical Z and the tags must be told.
  void mark_written(uint32_t address, uint32_t bytes);
  /// Reads or writes memory with transport_dbg, in pieces that it can take. Returns false if it
  /// refuses.
  bool copy_memory(uint32_t address, std::span<uint8_t> bytes, bool is_write);
  /// These three are Unit's functions of the same names.
  std::any knowledge() const;
  void adopt_knowledge(const std::any& knowledge);
  void preset_register(Reg reg, uint32_t value);
  /// What set BUS_ERROR, in words.
  const std::string& bus_error() const;

 private:
  class Core;

  void access_register(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay);
  tlm::tlm_sync_enum access_register_early(tlm::tlm_generic_payload& payload, tlm::tlm_phase& phase,
                                           sc_core::sc_time& delay);
  unsigned peek_register(tlm::tlm_generic_payload& payload);
  void draw_and_wait(DrawTransaction& draw, sc_core::sc_time& delay);
  tlm::tlm_sync_enum draw(DrawTransaction& draw, tlm::tlm_phase& phase, sc_core::sc_time& delay);
  void resume();
  void check_progress();

  std::unique_ptr<Core> core_;
  DrawTransaction* open_draw_ = nullptr;
};

}  // namespace ropsim::sc
