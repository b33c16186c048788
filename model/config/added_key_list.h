#pragma once

#include <deque>

#include "ropsim/config/added_keys.h"

namespace ropsim {

struct AddedKeyEntry : KeyToAdd {
  bool is_beyond_rtl = false;
};

/// By AddedKey::index.
std::deque<AddedKeyEntry>& added_key_list();

}  // namespace ropsim
