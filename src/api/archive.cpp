#include "slpack/archive.hpp"

#include "archive/read/archive_file.hpp"
#include "archive/read/decompress.hpp"
#include "archive/read/describe.hpp"
#include "archive/read/extract.hpp"
#include "archive/read/regions.hpp"
#include "archive/search/search.hpp"

namespace slpack {

class Archive::Impl {
 public:
  Impl(std::string archive_path, const Options& options)
      : path(std::move(archive_path)), operation(options), file(operation, path) {
    operation.guard().stop_remembering();
  }

  template <typename Work>
  auto with_cursor(const Work& work) {
    return file.guard([&] { return work(*file.archive().borrow()); });
  }

  /// For work that plans on all of the free budget.
  template <typename Work>
  auto in_turn(const Work& work) {
    const archive::OpenArchive::BudgetTurn turn(file.archive());
    operation.check_scratch();
    return file.guard([&] { return work(operation, file.archive()); });
  }

  const std::string path;
  Operation operation;
  archive::ArchiveFile file;
};

Archive::Archive(const std::string& path, const Options& options)
    : impl_(std::make_unique<Impl>(path, options)) {}
Archive::Archive(Archive&&) noexcept = default;
Archive& Archive::operator=(Archive&&) noexcept = default;
Archive::~Archive() = default;

ArchiveInfo Archive::info() const { return archive::describe(impl_->file.archive().container()); }

void Archive::for_each_sample(const std::function<void(const Sample&)>& visit) const {
  impl_->with_cursor([&](archive::Cursor& cursor) { cursor.for_each_sample(visit); });
}

void Archive::for_each_record(const std::function<void(const Record&)>& visit) const {
  impl_->with_cursor([&](archive::Cursor& cursor) {
    const std::uint64_t records = cursor.layout.total(archive::LayoutExtent::kRecords);
    for (std::uint64_t i = 0; i < records; ++i) visit(archive::record_at(cursor, i));
  });
}

Region Archive::find_region(std::string_view text, const std::string& sample) const {
  return impl_->with_cursor([&](archive::Cursor& cursor) {
    archive::RecordFinder records(cursor, sample);
    return archive::find_region(records, text);
  });
}

void Archive::read(const Region& region, bool reverse_complement,
                   const std::function<void(std::string_view)>& write) const {
  impl_->with_cursor([&](archive::Cursor& cursor) {
    archive::LetterReader(cursor).read(region, reverse_complement, write);
  });
}

std::string Archive::read(const Region& region, bool reverse_complement) const {
  std::string letters;
  read(region, reverse_complement, [&](std::string_view part) { letters += part; });
  return letters;
}

void Archive::extract(const ExtractRequest& request,
                      const std::function<void(std::string_view)>& write) const {
  impl_->file.guard([&] { archive::extract(impl_->operation, impl_->file.archive(), request, write); });
}

std::uint64_t Archive::search(const SearchRequest& request) const {
  return impl_->in_turn([&](Operation& operation, archive::OpenArchive& opened) {
    return search::search_archive(operation, opened, request);
  });
}

Stats Archive::decompress(const Destination& destination, const std::vector<std::string>& samples) const {
  return impl_->in_turn([&](Operation& operation, archive::OpenArchive& opened) {
    return archive::decompress(operation, opened, impl_->path, destination, samples);
  });
}

Stats Archive::verify() const { return impl_->in_turn(archive::verify); }

}  // namespace slpack
