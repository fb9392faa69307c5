#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string_view>

#include "grammar/lz77/lz77.hpp"
#include "grammar/slp/slp.hpp"
#include "slpack/compress.hpp"

namespace slpack::methods {

/// What a method works with.
struct Job {
  storage::Workspace& workspace;
  const Settings& settings;
  unsigned threads;
  /// Names the input, in errors.
  std::string input;
  /// Takes the rules.
  slp::Slp& slp;
  /// The method adds the counts that it has.
  Stats& stats;
  /// Called now and then. It may throw, to cancel.
  std::function<void(const Progress&)> progress;
};

/// Turns one text into rules.
class Builder {
 public:
  virtual ~Builder() = default;

  virtual void add(Bytes letters) = 0;
  /// Returns the root.
  virtual slp::Symbol finish() = 0;
};

/// A builder that gathers its text in a scratch file, and hands it to `construct`. Letters beyond
/// `most_letters` are only counted, so that a refusal can say what they would take.
std::unique_ptr<Builder> from_whole_text(const Job& job, std::uint64_t most_letters,
                                         std::function<slp::Symbol(const Job&, lz77::TextFile)> construct);

struct Method {
  std::string_view name;
  std::unique_ptr<Builder> (*make)(const Job& job);
};

/// Every method but the default, which writes copies and not rules.
std::span<const Method> all_methods();
/// Throws an Error, with the nearest name, if there is none.
const Method& find_method(std::string_view name);

/// The node arena's cache under these settings.
storage::PageOptions node_cache(const Job& job);

std::unique_ptr<Builder> make_rytter(const Job& job);
std::unique_ptr<Builder> make_rytter_dp(const Job& job);
std::unique_ptr<Builder> make_rytter_grouped(const Job& job);
std::unique_ptr<Builder> make_treap(const Job& job);
std::unique_ptr<Builder> make_parallel(const Job& job);
std::unique_ptr<Builder> make_lca(const Job& job);
std::unique_ptr<Builder> make_repair(const Job& job);
std::unique_ptr<Builder> make_sequitur(const Job& job);
std::unique_ptr<Builder> make_recompression(const Job& job);
std::unique_ptr<Builder> make_random_recompression(const Job& job);

}  // namespace slpack::methods
