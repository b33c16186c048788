#include "ropsim/report/junit.h"

#include <fmt/format.h>

#include "ropsim/report/html.h"

namespace ropsim {

std::string to_junit(const std::string& suite, std::span<const JunitCase> cases) {
  std::string body;
  size_t failures = 0;
  double seconds = 0;
  for (const JunitCase& test : cases) {
    seconds += test.seconds;
    body += fmt::format(R"(    <testcase classname="{}" name="{}" time="{:.4f}")",
                        html::escape(suite), html::escape(test.name), test.seconds);
    if (test.failure.empty()) {
      body += "/>\n";
      continue;
    }
    ++failures;
    body += fmt::format(">\n      <failure message=\"{}\">{}</failure>\n    </testcase>\n",
                        html::escape(test.failure.substr(0, test.failure.find('\n'))),
                        html::escape(test.failure));
  }
  return fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n"
      "  <testsuite name=\"{}\" tests=\"{}\" failures=\"{}\" errors=\"0\" time=\"{:.3f}\">\n{}  "
      "</testsuite>\n</testsuites>\n",
      html::escape(suite), cases.size(), failures, seconds, body);
}

}  // namespace ropsim
