#include "archive/write/earlier_archive.hpp"

#include "archive/read/outline.hpp"
#include "grammar/trees/literal_store.hpp"

namespace slpack::api {

StoredText::StoredText(Context& context, const archive::Container& container, unsigned threads)
    : container_(container),
      share_(context.budget(), share_of(context.budget().total()), "reading " + container.name()),
      budget_(share_.bytes()),
      workspace_{context.files(), budget_, context.workspace().scratch_folder},
      readers_(container, workspace_, {threads, budget_.total(), query::Outline::kMemory, true}),
      outlines_(budget_, readers_.size() * query::Outline::kMemory, "reading " + container.name()) {
  const std::uint64_t packed =
      divide_up(archive::text_size(container.trailer(), symbols::Alphabet::kBases), 4) +
      archive::text_size(container.trailer(), symbols::Alphabet::kBytes);
  if (packed >= grammar::LiteralStore::kMaxAdopted / 4) {
    throw Error(container.name(),
                "holds 2^45 bases or 8 TiB of other bytes, and is too large to append to or merge");
  }
}

}  // namespace slpack::api
