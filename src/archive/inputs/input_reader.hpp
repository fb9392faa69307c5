#pragma once

#include <functional>
#include <optional>

#include "archive/inputs/input_list.hpp"
#include "io/bundle_reader.hpp"

namespace slpack::archive {

/// What a sample is called, and where it comes from.
struct InputLabel {
  io::SampleNames names;
  /// A member's goes on from the bundle's, less its suffix, and is only for naming it.
  std::string path;
  /// For messages.
  std::string origin;
  bool is_member = false;
};

/// Opens the samples of a list one after another: each file, or each member of a tar or zip.
class InputReader {
 public:
  /// Says, by its path, whether a tar or zip is taken apart.
  using OpensBundle = std::function<bool(const std::string& path)>;

  /// `decoder_memory` is as for io::InputStream. Without `opens`, the inputs say.
  InputReader(Operation& operation, InputList& inputs, storage::Reservation& decoder_memory,
              OpensBundle opens = {});

  /// Goes on to the next sample, once the last has been read. False at the end.
  bool next();
  /// Fills `into` unless the sample ends, and returns the count.
  std::size_t read(MutableBytes into);
  /// The size of the sample, if it is a plain file. It may then be read by `read_at` in place of `read`.
  [[nodiscard]] std::optional<std::uint64_t> plain_size() const;
  /// Any threads may call it at once.
  void read_at(FileOffset at, MutableBytes into) const;
  /// Once a sample has been read, closes its file, unless that may have more. Throws if the file has changed.
  /// Otherwise `next` does so.
  void end_sample();

  [[nodiscard]] const InputLabel& label() const { return label_; }
  /// The open sample's, to be asked about and not to be read.
  [[nodiscard]] io::InputStream& stream() { return member_ ? *member_ : *file_; }
  [[nodiscard]] Progress progress() const;

 private:
  bool next_member();
  /// False if it is left out.
  bool open_member(const io::Member& member);
  [[nodiscard]] std::string path_for_naming(const std::string& member) const;
  [[nodiscard]] std::uint64_t file_bytes_read() const;
  bool next_file();
  void check_unchanged() const;
  void close_file();

  Operation& operation_;
  InputList& inputs_;
  OpensBundle opens_;
  storage::Reservation buffers_;
  storage::Reservation& file_decoder_;
  storage::Reservation member_decoder_;
  std::uint64_t earlier_file_bytes_ = 0;
  std::uint64_t samples_ = 0;

  std::string file_path_;
  storage::FileStatus file_status_;
  // The open file is one of these two.
  std::unique_ptr<io::InputStream> file_;
  std::unique_ptr<io::BundleReader> members_;
  /// Those that are or would be samples, if nothing were excluded.
  std::uint64_t members_read_ = 0;
  std::unique_ptr<io::InputStream> member_;
  InputLabel label_;
};

}  // namespace slpack::archive
