#pragma once

#include <gtest/gtest.h>

#include "grammar/methods/method.hpp"
#include "grammar/methods/test_texts.hpp"
#include "grammar/slp/walk.hpp"
#include "tests/support/genomes.hpp"
#include "tests/support/temp_folder.hpp"

namespace slpack::methods {

using slp::Symbol;

class MethodsTest : public testing::Test {
 protected:
  Symbol build(std::string_view method, const std::string& text, unsigned threads = 1) {
    stats = {};
    const auto builder = find_method(method).make(
        {workspace, settings, threads, "text", rules, stats, [](const Progress& /*progress*/) {}});
    builder->add(bytes_of(text));
    return builder->finish();
  }
  static std::string spelled(slp::Slp& grammar, Symbol root) {
    std::string text(grammar.length(root), ' ');
    slp::Expander(grammar).read(root, 0, {reinterpret_cast<std::uint8_t*>(text.data()), text.size()});
    return text;
  }
  static std::string generated(const GenerateRequest& request) {
    std::string text;
    write_test_text(request, [&](std::string_view part) { text += part; });
    return text;
  }
  std::uint64_t size_of(Symbol root) { return slp::Reach(rules, root).rules; }

  test::TempFolder folder;
  storage::MemoryBudget budget{256 * kMiB};
  storage::Workspace workspace{storage::real_file_system(), budget, folder.path()};
  slp::Slp rules{workspace};
  Settings settings;
  Stats stats;
  test::Random random{1};
};

}  // namespace slpack::methods
