#pragma once

#include <functional>
#include <optional>

#include "archive/inputs/input_list.hpp"
#include "io/member_reader.hpp"

namespace slpack::archive {

/// Opens the samples of a list one after another: each file, or each member of a tar or zip.
class InputReader {
 public:
  /// Says, by the name that it would have as one sample, whether a tar or zip is taken apart.
  using OpensBundle = std::function<bool(const std::string& name)>;

  /// `decoders` is held from the start, so that no cache can take it. Without `opens`, the inputs say.
  InputReader(Operation& operation, InputList& inputs, std::uint64_t decoders, OpensBundle opens = {});

  /// Goes on to the next sample, once the last has been read. False at the end.
  bool next();
  /// Fills `into` unless the sample ends, and returns the count.
  std::size_t read(MutableBytes into) { return stream().read(into); }

  [[nodiscard]] const io::SampleNames& names() const { return names_; }
  /// The sample's path. A member's goes on from the bundle's, less its suffix, and is only for naming it.
  [[nodiscard]] const std::string& path() const { return sample_path_; }
  /// For messages.
  [[nodiscard]] const std::string& origin() { return stream().name(); }
  [[nodiscard]] Progress progress() const;

 private:
  io::InputStream& stream() { return member_ ? *member_ : *file_; }
  bool next_member();
  bool next_file();
  void close_file();

  Operation& operation_;
  InputList& inputs_;
  OpensBundle opens_;
  storage::Reservation buffers_;
  storage::Reservation file_decoder_;
  storage::Reservation member_decoder_;
  std::uint64_t earlier_file_bytes_ = 0;
  NameTally links_;

  std::string file_path_;
  storage::FileStatus file_status_;
  std::unique_ptr<io::InputStream> file_;
  std::unique_ptr<io::MemberReader> members_;
  std::uint64_t members_read_ = 0;
  std::unique_ptr<io::InputStream> member_;
  std::string sample_path_;
  io::SampleNames names_;
};

}  // namespace slpack::archive
