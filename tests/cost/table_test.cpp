#include "ropsim/cost/table.h"

#include <gmock/gmock.h>

#include <algorithm>

#include "ropsim/base/error.h"
#include "tests/cost/made_tables.h"
#include "tests/support/test_files.h"

namespace ropsim::cost {
namespace {

using namespace testing_files;
using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::StartsWith;

const std::string& built_in_text() { return Table::built_in().text(); }

/// The built-in text, with another line in place of the one that starts so.
std::string with_line(const std::string& start, const std::string& line) {
  std::string text = built_in_text();
  const size_t at = text.find("\n" + start) + 1;
  return text.replace(at, text.find('\n', at) - at, line);
}

std::string place_of(const std::string& start) {
  const std::string before = built_in_text().substr(0, built_in_text().find("\n" + start) + 1);
  return fmt::format("mine.toml:{}:", std::ranges::count(before, '\n') + 1);
}

std::string refusal_of(const std::string& text) {
  return message_of<InputError>([&] { Table::parse(text, "mine.toml"); });
}

TEST(CostTable, TheBuiltInOneIsTheFileOfTheSourceTree) {
  EXPECT_EQ(built_in_text(), read_file(source_path("model/cost/coefficients.toml")));
  EXPECT_EQ(Table::built_in().name(), "built-in");
  EXPECT_FALSE(Table::built_in()["cache.way_um2"].is_estimate());
  EXPECT_TRUE(Table::built_in()["sram.two_port_bit_um2"].is_estimate());
  EXPECT_TRUE(Table::built_in()["hiz.base_um2"].is_estimate());
}

TEST(CostTable, ReadsACopyAsPeopleSaveIt) {
  const Scratch scratch;
  for (const std::string& bytes : as_people_save_it(built_in_text())) {
    const std::string path = scratch.write("mine.toml", bytes);
    const Table table = Table::load(path);
    EXPECT_EQ(table.digest(), Table::built_in().digest());
    EXPECT_EQ(table.name(), path);
  }
}

TEST(CostTable, TheDigestFollowsValuesAndOrigins) {
  const auto digest_with = [](const std::string& fields) {
    return Table::parse(with_line("bound_bits", "bound_bits = " + fields), "mine.toml").digest();
  };
  const std::string digest = digest_with("{ value = 8, origin = 'assumed' }");
  EXPECT_EQ(digest.size(), 16);
  EXPECT_EQ(digest, digest_with("{origin='Assumed: by me',value=8.0}  # A comment"));
  EXPECT_NE(digest, digest_with("{ value = 8.000001, origin = 'assumed' }"));
  EXPECT_NE(digest, digest_with("{ value = 8, origin = 'synthesis' }"));
}

TEST(CostTable, RefusalsNameTheLineAndTheCause) {
  const std::pair<const char*, const char*> cases[] = {
      {"bound_bit = { value = 8, origin = 'assumed' }", "the nearest is hiz.bound_bits"},
      {"bound_bits = { value = -8, origin = 'assumed' }", "hiz.bound_bits cannot be negative"},
      {"bound_bits = { value = nan, origin = 'assumed' }", "must be finite, not nan"},
      {"bound_bits = { value = inf, origin = 'assumed' }", "must be finite, not inf"},
      {"bound_bits = { value = 1e300, origin = 'assumed' }", "can be at most 1e+12"},
      {"bound_bits = { value = '8', origin = 'assumed' }", "not a number"},
      {"bound_bits = { value = true, origin = 'assumed' }", "not a number"},
      {"bound_bits = { origin = 'assumed' }", "has no value"},
      {"bound_bits = { value = 8 }", "needs an origin"},
      {"bound_bits = { value = 8, origin = 'guessed' }", "needs an origin"},
      {"bound_bits = { value = 8, origin = 'published' }", "published: SOURCE"},
      {"bound_bits = { value = 8, origin = 'assumed', unit = 1 }", "no 'unit'"},
      {"bound_bits = 8", "must be written as { value"},
      {"bound_bits = eight", "not valid TOML"},
  };
  for (const auto& [line, cause] : cases) {
    EXPECT_THAT(refusal_of(with_line("bound_bits", line)),
                AllOf(StartsWith(place_of("bound_bits")), HasSubstr(cause)));
  }
  EXPECT_THAT(refusal_of(with_line("nm90", "nm90 = { value = 0, origin = 'assumed' }")),
              StartsWith(place_of("nm90") + " node_area.nm90 must be more than 0"));
  EXPECT_THAT(refusal_of(with_line("version", "version = 2")),
              StartsWith(place_of("version") + " this ropsim reads only version 1"));
  EXPECT_THAT(refusal_of("pipes = 4\n"), StartsWith("mine.toml:1: pipes is not a coefficient"));
}

TEST(CostTable, NeedsEveryCoefficient) {
  EXPECT_THAT(refusal_of(with_line("bound_bits", "")),
              StartsWith(place_of("[hiz]") + " hiz.bound_bits is missing"));
  EXPECT_THAT(refusal_of("version = 1\n"),
              HasSubstr(fmt::format(" and {} more are missing", coefficient_names().size() - 1)));
}

TEST(CostTable, RefusesWhatIsNoTable) {
  const Scratch scratch;
  const auto refusal_of_path = [](const std::filesystem::path& path) {
    return message_of<InputError>([&] { Table::load(path); });
  };
  EXPECT_THAT(refusal_of_path(scratch.folder() / "absent.toml"), HasSubstr("absent.toml"));
  EXPECT_THAT(refusal_of_path(scratch.folder()), HasSubstr(scratch.folder().string()));
  EXPECT_THAT(refusal_of_path(scratch.write("a.toml", "")), HasSubstr("a.toml: the file is empty"));
  EXPECT_THAT(refusal_of_path(scratch.write("a.toml", "\n\x01\x02")), HasSubstr("a.toml:2: "));
  const std::string deep = replaced(std::string(10'000, 'a'), 'a', "a.") + "a = 1";
  EXPECT_THAT(refusal_of_path(scratch.write("a.toml", deep)), HasSubstr("too long"));
}

}  // namespace
}  // namespace ropsim::cost
