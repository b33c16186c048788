#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <unordered_map>

#include "ropsim/d3d9/object.h"

namespace ropsim::d3d9 {

/// The objects of a program by their addresses. One that the program has released stays reachable
/// for as long as a device, a state block or a swap chain holds it, as in Direct3D.
class ObjectTable {
 public:
  /// Notes that the program got a reference at `address`, just before call `next_call` began.
  void hand_out(uint64_t address, const std::shared_ptr<Object>& object, uint64_t next_call);
  /// Notes that call `call` released the program's last reference.
  void release(uint64_t address, uint64_t call);
  /// Null if there is no live object.
  std::shared_ptr<Object> find(uint64_t address) const;

 private:
  struct Entry {
    std::weak_ptr<Object> object;
    uint64_t since_call = 0;
  };

  std::unordered_map<uint64_t, Entry> entries_;
  std::map<const Object*, std::shared_ptr<Object>> held_;  // By owner.
  size_t sweep_size_ = 0;
};

}  // namespace ropsim::d3d9
