// Searches and PCR, as jobs on an open archive.

#include <array>

#include "handle.hpp"
#include "job.hpp"

namespace slpack::python {
namespace {

/// Starts work on an open archive, or returns null if that has a job already.
std::shared_ptr<Job> start_on(const std::shared_ptr<Handle>& handle,
                              std::function<void(const Archive&, Channel&)> work) {
  const auto channel = std::make_shared<Channel>();
  if (!handle->claim(channel)) return nullptr;
  const std::shared_ptr<Handle> claimed(handle.get(), [handle](Handle*) { handle->release(); });
  return make_for_this_process<Job>(
      channel, [claimed, work = std::move(work)](Channel& out) { work(claimed->archive(), out); });
}

/// What searches and PCR share.
template <typename Request>
Request request_from(const py::dict& keywords) {
  Request request;
  take(keywords, "mismatches", request.mismatches);
  take(keywords, "circular", request.circular);
  take(keywords, "ambiguous", request.ambiguous);
  take(keywords, "samples", request.samples);
  take(keywords, "sample_lists", request.sample_lists);
  return request;
}

SearchRequest search_from(const py::dict& keywords) {
  auto request = request_from<SearchRequest>(keywords);
  take(keywords, "patterns", request.patterns);
  take(keywords, "pattern_files", request.pattern_files);
  take(keywords, "edits", request.edits);
  take(keywords, "literal", request.literal);
  take(keywords, "forward_only", request.forward_only);
  take(keywords, "max_hits", request.max_hits);
  return request;
}

AmpliconRequest pcr_from(const py::dict& keywords) {
  auto request = request_from<AmpliconRequest>(keywords);
  std::vector<std::array<std::string, 3>> pairs;
  take(keywords, "primers", pairs);
  for (const auto& [name, forward, reverse] : pairs) request.primers.push_back({name, forward, reverse});
  take(keywords, "primer_files", request.primer_files);
  take(keywords, "max_length", request.max_length);
  take(keywords, "exact_end", request.exact_end);
  return request;
}

/// Its rows are a name and the number of columns for each column, and then the cells.
template <typename Request>
void bind_table(py::module_& module, const char* name, Request (*read)(const py::dict&),
                std::uint64_t (Archive::*run)(const Request&) const) {
  module.def(name, [read, run](const std::shared_ptr<Handle>& handle, const py::dict& keywords) {
    Request request = read(keywords);
    take(keywords, "by_record", request.table.by_record);
    return start_on(handle, [request, run](const Archive& archive, Channel& out) mutable {
      request.table.on_column = [&](std::string_view column, std::uint64_t columns) {
        out.emit(column, columns);
      };
      request.table.on_cell = [&](const CountTable::Cell& cell) {
        out.emit(cell.sample, cell.record, cell.count);
      };
      (archive.*run)(request);
    });
  });
}

}  // namespace

void bind_pcr(py::module_& module) {
  bind_table(module, "amplicon_table", pcr_from, &Archive::amplify);
  // A product's row is followed by one for each part of its letters.
  module.def("amplicons", [](const std::shared_ptr<Handle>& handle, const py::dict& keywords) {
    return start_on(handle, [request = pcr_from(keywords)](const Archive& archive, Channel& out) mutable {
      request.on_product = [&](const Amplicon& product) {
        out.emit(product.sample, product.record, product.begin, product.end, product.reverse ? "-" : "+",
                 product.primers, product.forward_mismatches, product.reverse_mismatches);
      };
      request.on_letters = [&](std::string_view letters) { out.emit(letters); };
      archive.amplify(request);
    });
  });
}

void bind_searches(py::module_& module) {
  bind_table(module, "hit_table", search_from, &Archive::search);
  module.def("hits", [](const std::shared_ptr<Handle>& handle, const py::dict& keywords) {
    return start_on(handle, [request = search_from(keywords)](const Archive& archive, Channel& out) mutable {
      request.on_hit = [&](const Hit& hit) {
        out.emit(hit.sample, hit.record, hit.begin, hit.end, hit.reverse ? "-" : "+", hit.pattern,
                 hit.mismatches);
      };
      archive.search(request);
    });
  });
  module.def("counts", [](const std::shared_ptr<Handle>& handle, const py::dict& keywords) {
    return start_on(handle, [request = search_from(keywords)](const Archive& archive, Channel& out) mutable {
      request.on_count = [&](std::string_view pattern, std::uint64_t hits) { out.emit(pattern, hits); };
      archive.search(request);
    });
  });
}

}  // namespace slpack::python
