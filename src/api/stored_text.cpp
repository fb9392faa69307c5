#include "api/stored_text.hpp"

#include "query/outline.hpp"

namespace slpack::api {

StoredText::StoredText(Context& context, const archive::Container& container, unsigned threads)
    : container_(container),
      share_(context.budget(), share_of(context.budget().total()), "reading " + container.name()),
      budget_(share_.bytes()),
      workspace_{context.files(), budget_, context.workspace().scratch_folder},
      readers_(container, workspace_, {threads, budget_.total(), query::Outline::kMemory, true}),
      outlines_(budget_, readers_.size() * query::Outline::kMemory, "reading " + container.name()) {}

}  // namespace slpack::api
