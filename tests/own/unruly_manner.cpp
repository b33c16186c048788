#include <cstdlib>

extern "C" const char* manner() {
  const char* value = std::getenv("MANNER");
  return value != nullptr ? value : "";
}
