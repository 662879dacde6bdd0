#include "solver/files/input_stream.hpp"

#include "solver/base/random.hpp"
#include "solver/files/atomic_file.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/workspace.hpp"

namespace certus::test::io {

TEST_CASE("a stream gives the same bytes however it is read", "[io][stream]") {
  const Workspace workspace;
  Random random(1);
  for (const char* name : {"plain", "o.gz", "o.bz2", "o.xz", "o.zst"}) {
    for (const std::size_t size : {0, 3, 70'000, 300'000}) {
      INFO(name << ' ' << size);
      std::string text;
      while (text.size() < size)
        text.append(1 + random.below(9), static_cast<char>('a' + random.below(26)));
      AtomicFile file(workspace.path(name));
      file.stream() << text;
      file.commit();

      // Two files that were joined.
      const std::string stored = workspace.read(name) + workspace.read(name);
      text += text;
      for (int round = 0; round < 4; ++round) {
        InputStream stream = round % 2 == 0 ? InputStream(workspace.write("joined", stored), {})
                                            : InputStream(Bytes(stored), "joined", {});
        std::string read;
        for (std::size_t steps = round < 2 ? 0 : random.below(12); steps > 0; --steps) {
          const std::size_t ahead = random.below(100'000);
          CHECK((stream.peek(ahead) == text.substr(read.size(), ahead)));
          std::string piece(random.below(100'000), '\0');
          read.append(piece, 0, stream.read(piece));
        }
        stream.peek(random.below(20));
        CHECK((read.append(stream.read_rest().view()) == text));
        CHECK(stream.peek(1).empty());
      }
    }
  }
}

}  // namespace certus::test::io
