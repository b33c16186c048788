#pragma once

#include <algorithm>
#include <string_view>
#include <systemc>
#include <utility>
#include <vector>

namespace ropsim::sc {

/// A SystemC simulation beside any other in the program. The standard allows one elaboration a
/// process; this relies on the reference kernel keeping its state in an sc_simcontext.
class PrivateSimulation {
 public:
  /// While one of these lives, the kernel's functions act on the simulation.
  class Scope {
   public:
    explicit Scope(PrivateSimulation& simulation)
        : outer_(std::exchange(sc_core::sc_curr_simcontext, simulation.context_)) {}
    ~Scope() { sc_core::sc_curr_simcontext = outer_; }
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;

   private:
    sc_core::sc_simcontext* outer_;
  };

  PrivateSimulation() : context_(new sc_core::sc_simcontext) {}
  /// Its modules must be gone.
  ~PrivateSimulation() {
    const Scope scope(*this);
    // SystemC 3 frees its coroutine package before the threads that use it, and would crash.
    if (SC_VERSION_MAJOR < 3 || !has_a_thread(sc_core::sc_get_top_level_objects())) delete context_;
  }
  PrivateSimulation(const PrivateSimulation&) = delete;
  PrivateSimulation& operator=(const PrivateSimulation&) = delete;

  /// Within a Scope: binds the modules made so far, so that their sockets can be used.
  void elaborate() { context_->initialize(/*no_crunch=*/true); }

 private:
  static bool has_a_thread(const std::vector<sc_core::sc_object*>& objects) {
    return std::ranges::any_of(objects, [](const sc_core::sc_object* object) {
      return std::string_view(object->kind()).ends_with("thread_process") ||
             has_a_thread(object->get_child_objects());
    });
  }

  sc_core::sc_simcontext* context_;
};

}  // namespace ropsim::sc
