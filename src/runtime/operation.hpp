#pragma once

#include "slpack/options.hpp"
#include "storage/workspace.hpp"
#include "util/stopwatch.hpp"

namespace slpack::api {

/// What one operation, or one open archive, runs in: its checked options, its budget and its files.
class Context {
 public:
  explicit Context(Options options);
  Context(const Context&) = delete;
  Context& operator=(const Context&) = delete;

  [[nodiscard]] const Options& options() const { return options_; }
  [[nodiscard]] const Settings& settings() const { return options_.settings; }
  [[nodiscard]] storage::Workspace& workspace() { return workspace_; }
  [[nodiscard]] storage::FileSystem& files() const { return workspace_.files; }
  [[nodiscard]] storage::MemoryBudget& budget() { return budget_; }
  [[nodiscard]] unsigned threads() const;

  /// Throws unless scratch files can be made. They are made only once memory runs short, which is late.
  void check_scratch() const;
  void warn(const std::string& message) const;
  void report(const Progress& progress) const;

 private:
  Options options_;
  storage::MemoryBudget budget_;
  storage::Reservation process_;
  storage::Workspace workspace_;
};

/// Throws if writing `output` would replace `input`.
void refuse_to_replace(storage::FileSystem& files, const std::string& input, const std::string& output);

}  // namespace slpack::api
