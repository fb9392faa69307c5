#pragma once

#include "archive/pages/layout_page.hpp"
#include "archive/pages/sample_page.hpp"
#include "archive/write/run_writer.hpp"
#include "text/fasta/side_streams.hpp"

namespace slpack::archive {

/// Writes all that an archive holds besides its two texts: samples, layout, names and runs.
class CatalogueWriter final : public fasta::SideSink {
 public:
  /// For the page of samples. The other writers draw their own.
  static constexpr std::uint64_t kMemory = 512 * kKiB;

  /// Carries on after the tables of `trailer`. The side streams count residues from there.
  /// `on_record` hears each record's name.
  CatalogueWriter(storage::Workspace& workspace, const Trailer& trailer, bool best = false,
                  std::function<void(std::string_view)> on_record = {});

  /// Lets new runs be copies of those in the archive that the trailer ends.
  void take_up(PageReader& pages);

  /// Says which text holds the residues of the stretches to come.
  void start_sample(symbols::Alphabet alphabet) { alphabet_ = alphabet; }
  void start_record(std::uint64_t residue) override;
  void add_stretch(const fasta::Stretch& stretch) override;
  void add_lower_case(std::uint64_t first_residue, std::uint64_t count) override {
    add_run(table::kLowerCase, first_residue, count, 0);
  }
  void add_uracil(std::uint64_t first_residue, std::uint64_t count) override {
    add_run(table::kUracil, first_residue, count, 0);
  }
  void add_other(std::uint64_t first_residue, std::uint64_t count, std::uint8_t letter) override {
    add_run(table::kOthers, first_residue, count, letter);
  }
  /// The next `count` symbols of the byte text.
  void add_plain(std::uint64_t count) { layout_.add_plain(count, out_); }
  void add_sample(const Sample& sample) { samples_.add(sample, out_); }
  void finish();

  /// Records added since construction.
  [[nodiscard]] std::uint64_t records() const { return records_; }
  /// The pages finished so far, for the caller to take.
  [[nodiscard]] Outbox& outbox() { return out_; }

 private:
  void add_run(TableOf<RunExtent> table, std::uint64_t first_residue, std::uint64_t count, std::uint8_t mark);

  std::function<void(std::string_view)> on_record_;
  const std::uint64_t earlier_residues_;
  std::uint64_t records_ = 0;
  symbols::Alphabet alphabet_ = symbols::Alphabet::kBases;
  Outbox out_;
  SampleWriter samples_;
  storage::Reservation layout_memory_;
  LayoutWriter layout_;
  RunWriters runs_;
};

}  // namespace slpack::archive
