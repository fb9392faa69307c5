#pragma once

#include <numeric>

#include "slpack/grammar.hpp"
#include "slpack/query.hpp"
#include "tests/support/api_fixture.hpp"
#include "tests/support/faulty_file_system.hpp"

namespace slpack::test {

class QueryTest : public ApiTest {
 protected:
  QueryTest() {
    unsynced.syncs = false;
    options.files = &unsynced;
  }

  /// Under each method in turn.
  Operand stored(const std::string& text, const std::string& name = "a.slp") {
    const std::vector<std::string> methods = {"repair",   "recompression", "rytter", "lca",
                                              "sequitur", "sampled",       "treap"};
    options.method = methods[random() % methods.size()];
    pack({{"x", text}}, name);
    return {folder.path(name)};
  }
  Operand imported(const std::string& rules, const std::string& name) {
    import_grammar(folder.write("rules", rules), folder.path(name), options);
    return {folder.path(name)};
  }
  static QueryOptions by(Engine engine) { return {.engine = engine}; }

  /// Many texts in one archive, each a region of it, so that thousands take little time to store.
  template <typename Check>
  void for_many_texts(const Check& check) {
    for (int batch = 0; batch < 50; batch += kStride) {
      std::vector<std::string> texts(40);
      for (std::string& text : texts) text = awkward_text(random, 1 + random() % (batch % 2 == 0 ? 24 : 150));
      const Operand whole = stored(std::accumulate(texts.begin(), texts.end(), std::string()));
      std::size_t at = 0;
      for (const std::string& text : texts) {
        SCOPED_TRACE(text);
        // A short region is compressed again, so some are stored on their own, to keep each method's rules.
        check(text, random() % 4 == 0 ? stored(text, "own.slp")
                                      : Operand{whole.archive, "x:" + std::to_string(at + 1) + "-" +
                                                                   std::to_string(at + text.size())});
        if (HasFailure()) return;
        at += text.size();
      }
    }
  }

  FaultyFileSystem unsynced;
};

}  // namespace slpack::test
