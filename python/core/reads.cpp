// Short work, done on the caller's thread. Samples and records cross as plain tuples, so that they can be
// pickled, and outlive a fork.

#include <algorithm>
#include <optional>

#include "handle.hpp"
#include "interpreter.hpp"

namespace slpack::python {
namespace {

py::object fields_of(const Sample& sample) {
  return py::make_tuple(text_of(sample.name), text_of(sample.file_name), sample.is_fasta, sample.is_protein,
                        sample.bytes, sample.records, sample.bases, sample.checksum, sample.number,
                        sample.first_record);
}

py::object fields_of(const Record& record) {
  return py::make_tuple(text_of(record.sample), text_of(record.name), record.is_fasta, record.is_protein,
                        record.length, record.line_width, record.offset, record.number);
}

template <typename Found>
py::object fields_of(const std::optional<Found>& found) {
  return found ? fields_of(*found) : py::none();
}

Record record_from(const py::tuple& fields) {
  return {.sample = bytes_of(fields[0]),
          .name = bytes_of(fields[1]),
          .is_fasta = fields[2].cast<bool>(),
          .length = fields[4].cast<std::uint64_t>(),
          .line_width = fields[5].cast<std::uint64_t>(),
          .offset = fields[6].cast<std::uint64_t>(),
          .number = fields[7].cast<std::uint64_t>(),
          .is_protein = fields[3].cast<bool>()};
}

template <auto kAt>
py::list numbered(const Handle& handle, std::uint64_t first, std::uint64_t end) {
  const auto all = without_gil([&] {
    std::vector<decltype((handle.archive().*kAt)(first))> found;
    for (std::uint64_t number = first; number < end; ++number)
      found.push_back((handle.archive().*kAt)(number));
    return found;
  });
  py::list list;
  for (const auto& one : all) list.append(fields_of(one));
  return list;
}

template <auto kFind, typename... Names>
py::object named(const Handle& handle, const Names&... names) {
  return fields_of(without_gil([&] { return (handle.archive().*kFind)(names...); }));
}

py::dict info_of(const Handle& handle) {
  const ArchiveInfo info = without_gil([&] { return handle.archive().info(); });
  py::dict fields;
  fields["format_version"] = info.format_version;
  fields["method"] = text_of(info.method);
  fields["archive_bytes"] = info.archive_bytes;
  fields["input_bytes"] = info.input_bytes;
  fields["samples"] = info.samples;
  fields["records"] = info.records;
  fields["bases"] = info.bases;
  return fields;
}

/// One character for each letter, written straight into the string. The record's start follows its end.
py::object letters_of(const Handle& handle, const py::tuple& record, std::uint64_t begin, std::uint64_t end,
                      bool reverse_complement) {
  constexpr std::uint64_t kLettersBetweenSignals = std::uint64_t{4} << 20;
  constexpr Py_UCS4 kLastAscii = 127;
  Region part{.record = record_from(record), .circular = true};
  if (begin > end || (end != 0 && part.record.length == 0))
    throw py::value_error("the range lies outside the record");
  const auto size = static_cast<Py_ssize_t>(end - begin);
  py::object text = checked(PyUnicode_New(size, kLastAscii));
  char* const letters = static_cast<char*>(PyUnicode_DATA(text.ptr()));
  char* next = letters;
  bool is_ascii = true;
  for (std::uint64_t done = 0; done < end - begin; done += kLettersBetweenSignals) {
    if (done != 0 && PyErr_CheckSignals() != 0) throw py::error_already_set();
    const std::uint64_t count = std::min(kLettersBetweenSignals, end - begin - done);
    part.begin = reverse_complement ? end - done - count : begin + done;
    part.end = part.begin + count;
    is_ascii &= without_gil([&] {
      unsigned bits = 0;
      handle.archive().read(part, reverse_complement, [&](std::string_view some) {
        next = std::copy(some.begin(), some.end(), next);
        for (const char letter : some) bits |= static_cast<unsigned char>(letter);
      });
      return bits <= kLastAscii;
    });
  }
  return is_ascii ? text : checked(PyUnicode_DecodeLatin1(letters, size, nullptr));
}

std::shared_ptr<SampleFile> open_file(const Handle& handle, std::uint64_t number, bool is_fai) {
  return without_gil([&] {
    const Archive& archive = handle.archive();
    const Sample sample = archive.sample_at(number);
    return make_for_this_process<SampleFile>(is_fai ? archive.open_fai(sample) : archive.open_sample(sample));
  });
}

std::size_t read_into(const SampleFile& file, std::uint64_t offset, const py::buffer& buffer) {
  const py::buffer_info out = buffer.request(true);
  if (out.ndim != 1 || out.itemsize != 1 || (out.size > 1 && out.strides[0] != 1))
    throw py::value_error("the buffer is not plain bytes");
  const std::span bytes(static_cast<char*>(out.ptr), static_cast<std::size_t>(out.size));
  return without_gil([&] { return file.read(offset, bytes); });
}

}  // namespace

void bind_reads(py::module_& module) {
  py::class_<SampleFile, std::shared_ptr<SampleFile>>(module, "File")
      .def("size", [](const SampleFile& file) { return without_gil([&] { return file.size(); }); })
      .def("read_into", read_into);

  py::class_<Handle, std::shared_ptr<Handle>>(module, "Handle")
      .def("info", info_of)
      .def("samples", numbered<&Archive::sample_at>)
      .def("records", numbered<&Archive::record_at>)
      .def("find_sample", named<&Archive::find_sample, std::string>)
      .def("look_up_sample", named<&Archive::look_up_sample, std::string>)
      .def("find_record", named<&Archive::find_record, std::string, std::string>)
      .def("look_up_record", named<&Archive::look_up_record, std::string, std::string>)
      .def("find_region",
           [](const Handle& handle, const std::string& text, const std::string& sample, std::uint64_t flank,
              bool circular) {
             const Region region = without_gil([&] {
               return handle.archive().region_named(text, sample, {flank, circular});
             });
             return py::make_tuple(fields_of(region.record), region.begin, region.end);
           })
      .def("header",
           [](const Handle& handle, const py::tuple& fields) {
             const Record record = record_from(fields);
             return text_of(without_gil([&] { return handle.archive().header_of(record); }));
           })
      .def("letters", letters_of)
      .def("open_file", open_file);

  module.def("range_of", [](const py::tuple& record, std::uint64_t begin, std::uint64_t end,
                            std::uint64_t flank, bool circular) {
    const Region region = Archive::region_of(record_from(record), begin, end, {flank, circular});
    return py::make_tuple(region.begin, region.end);
  });
  module.def("open", [](const std::string& path, const SettingList& settings) {
    return without_gil([&] { return make_for_this_process<Handle>(path, options_from(settings)); });
  });
}

}  // namespace slpack::python
