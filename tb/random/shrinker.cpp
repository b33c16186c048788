#include "tb/random/shrinker.h"

#include <algorithm>
#include <bit>

namespace ropsim::random {
namespace {

class Shrinker {
 public:
  Shrinker(TestCase test, const std::function<bool(const TestCase&)>& fails, size_t most_runs)
      : test_(std::move(test)), fails_(fails), runs_left_(most_runs) {}

  TestCase shrink() {
    for (size_t before = ~size_t{0}; std::exchange(before, successes_) != successes_;) {
      if (test_.stall_seed != 0) attempt([](TestCase& test) { test.stall_seed = 0; });
      drop_commands();
      remove_ranges(test_.settings.size(), [](TestCase& test, size_t first, size_t count) {
        erase(test.settings, first, count);
      });
      for (size_t i = 0; i < test_.commands.size(); ++i) {
        if (std::holds_alternative<DrawQuads>(test_.commands[i])) shrink_quads(i);
        if (std::holds_alternative<UploadSurface>(test_.commands[i])) shrink_upload(i);
        if (const auto* bound = std::get_if<BindTargets>(&test_.commands[i]);
            bound != nullptr && bound->depth != kNoSurface) {
          attempt(
              [i](TestCase& test) { std::get<BindTargets>(test.commands[i]).depth = kNoSurface; });
        }
      }
    }
    return std::move(test_);
  }

 private:
  template <typename T>
  static void erase(std::vector<T>& items, size_t first, size_t count) {
    items.erase(items.begin() + first, items.begin() + first + count);
  }

  bool attempt(const std::function<void(TestCase&)>& change) {
    if (runs_left_ == 0) return false;
    --runs_left_;
    TestCase candidate = test_;
    change(candidate);
    if (!fails_(candidate)) return false;
    test_ = std::move(candidate);
    ++successes_;
    return true;
  }

  /// Tries to do without ever shorter ranges of `size` items, from the end, where a failure stops.
  void remove_ranges(size_t size, const std::function<void(TestCase&, size_t, size_t)>& remove) {
    for (size_t length = std::bit_ceil(size); length != 0; length /= 2) {
      for (size_t end = size; end != 0;) {
        const size_t count = std::min(length, end);
        end -= count;
        if (attempt([&](TestCase& test) { remove(test, end, count); })) size -= count;
      }
    }
  }

  /// Work goes first: until it has, most other commands cannot.
  void drop_commands() {
    drop_commands_if([](const Command& command) {
      return std::holds_alternative<DrawQuads>(command) || std::holds_alternative<Clear>(command);
    });
    drop_commands_if(
        [](const Command& command) { return std::holds_alternative<BeginDraw>(command); });
    drop_commands_if(
        [](const Command& command) { return std::holds_alternative<WriteRegister>(command); });
    drop_commands_if([](const Command& /*command*/) { return true; });
  }

  void drop_commands_if(bool (*is_candidate)(const Command&)) {
    remove_ranges(std::count_if(test_.commands.begin(), test_.commands.end(), is_candidate),
                  [is_candidate](TestCase& test, size_t first, size_t count) {
                    std::vector<Command> kept;
                    size_t index = 0;
                    for (Command& command : test.commands) {
                      if (!is_candidate(command) || index++ - first >= count)
                        kept.push_back(std::move(command));
                    }
                    test.commands = std::move(kept);
                  });
  }

  /// Commands share their data, so a change goes to a copy.
  template <typename T>
  static T& own(std::shared_ptr<const T>& shared) {
    const auto copy = std::make_shared<T>(*shared);
    shared = copy;
    return *copy;
  }

  void shrink_quads(size_t command) {
    const auto batch_of = [command](TestCase& test) -> QuadBatch& {
      return own(std::get<DrawQuads>(test.commands[command]).quads);
    };
    const auto current = [&] { return *std::get<DrawQuads>(test_.commands[command]).quads; };
    remove_ranges(current().size, [&](TestCase& test, size_t first, size_t count) {
      QuadBatch& batch = batch_of(test);
      const size_t size = std::exchange(batch.size, first);
      for (size_t i = first + count; i < size; ++i)
        batch.push(batch.headers[i], batch.colors[i], batch.depths[i]);
    });
    constexpr size_t kFewQuads = 8;
    for (size_t i = 0; current().size <= kFewQuads && i < current().size; ++i) {
      for (uint8_t pixel = 1; pixel < 16; pixel *= 2) {
        const uint8_t mask = current().headers[i].mask;
        if ((mask & pixel) != 0 && mask != pixel)
          attempt([&](TestCase& test) { batch_of(test).headers[i].mask ^= pixel; });
      }
      const QuadHeader header = current().headers[i];
      const QuadHeader plain{header.x, header.y, header.mask};
      if (plain != header) attempt([&](TestCase& test) { batch_of(test).headers[i] = plain; });
    }
  }

  void shrink_upload(size_t command) {
    const auto stored_pixels = [](const Image& image) {
      std::vector<size_t> offsets;
      const size_t bytes = info(image.desc.format).bytes;
      for (size_t offset = 0; offset < image.bytes.size(); offset += bytes) {
        const auto pixel = std::span(image.bytes).subspan(offset, bytes);
        if (std::any_of(pixel.begin(), pixel.end(), [](uint8_t byte) { return byte != 0; }))
          offsets.push_back(offset);
      }
      return offsets;
    };
    remove_ranges(stored_pixels(*std::get<UploadSurface>(test_.commands[command]).image).size(),
                  [&](TestCase& test, size_t first, size_t count) {
                    Image& image = own(std::get<UploadSurface>(test.commands[command]).image);
                    const std::vector<size_t> offsets = stored_pixels(image);
                    for (const size_t offset : std::span(offsets).subspan(first, count)) {
                      std::fill_n(&image.bytes[offset], info(image.desc.format).bytes, 0);
                    }
                  });
  }

  TestCase test_;
  const std::function<bool(const TestCase&)>& fails_;
  size_t runs_left_;
  size_t successes_ = 0;
};

}  // namespace

TestCase shrink(TestCase test, const std::function<bool(const TestCase&)>& fails,
                size_t most_runs) {
  return Shrinker(std::move(test), fails, most_runs).shrink();
}

}  // namespace ropsim::random
