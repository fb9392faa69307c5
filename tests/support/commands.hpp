#pragma once

// Every way to use an archive, for the tests that give each of them a bad one.

#include <fmt/format.h>

#include <functional>
#include <string>
#include <vector>

#include "slpack/archive.hpp"
#include "slpack/grammar.hpp"
#include "slpack/query.hpp"
#include "slpack/repair.hpp"
#include "tests/support/memory_file_system.hpp"

namespace slpack::test {

/// Files in memory, and options that use them with one thread and little memory.
struct Sandbox {
  Sandbox() {
    options.files = &files;
    options.overwrite = true;
    options.settings.general = {.memory = 64 * kMiB, .threads = 1, .tmp = "scratch/"};
  }
  Sandbox(const Sandbox&) = delete;
  Sandbox& operator=(const Sandbox&) = delete;

  Archive open(const std::string& path = "a.slp") { return Archive(path, options); }
  std::string unpack(const std::string& path = "a.slp", const std::vector<std::string>& samples = {}) {
    open(path).decompress({Destination::Kind::kFile, "out"}, samples);
    return files["out"];
  }

  MemoryFileSystem files;
  CompressOptions options;
};

namespace commands {

/// Two small inputs, with something in each of the tables.
inline Inputs more_inputs(Sandbox& box) {
  const std::string bases = "GATTACACCGTAGGCTTAACGGATCCATGCAAGTCTTGACCTAGGATCGATTTACGGCATCAGTCAAGGCTTAGC";
  box.files["more.fa"] = ">more\nNNacgu" + bases + bases + "\n";
  box.files["more.txt"] = "more plain text, more plain text";
  return {{"more.fa", "more.txt"}};
}

inline std::string list(Sandbox& box) {
  const Archive archive = box.open();
  std::string text = std::to_string(archive.info().bases);
  archive.for_each_sample([&](const Sample& sample) { text += sample.name; });
  archive.for_each_record([&](const Record& record) { text += record.name + std::to_string(record.length); });
  return text;
}

inline std::string extract(Sandbox& box) {
  const Archive archive = box.open();
  ExtractRequest request{.keep_going = true};
  const auto want = [&](const std::string& name, std::uint64_t length) {
    if (request.regions.size() > 16) return;
    request.regions.push_back(fmt::format("{{{}}}:2-200", name));
    request.regions.push_back(fmt::format("{{{}}}:{}", name, length - std::min<std::uint64_t>(length, 99)));
  };
  archive.for_each_record(
      [&](const Record& record) { want(record.name + "@" + record.sample, record.length); });
  archive.for_each_sample([&](const Sample& sample) { want(sample.name, sample.bytes); });
  std::string text;
  archive.extract(request, [&](std::string_view part) { text += part.substr(0, 200); });
  return text;
}

inline std::string search(Sandbox& box) {
  std::string text;
  box.open().search(
      {.patterns = {"ACGTA", "GATCNA"}, .mismatches = 1, .max_hits = 1000, .on_hit = [&](const Hit& hit) {
         text += std::string(hit.record) + std::to_string(hit.begin);
       }});
  return text;
}

inline std::string search_with_edits(Sandbox& box) {
  std::string text;
  SearchRequest request{.patterns = {"ACGTACGTAC", "GATNNNA"}, .edits = 1, .circular = true, .literal = true};
  request.table.by_record = true;
  request.table.on_cell = [&](const CountTable::Cell& cell) { text += std::to_string(cell.count); };
  box.open().search(request);
  return text;
}

inline std::string amplify(Sandbox& box) {
  std::string text;
  box.open().amplify({.primers = {{"", "ACGTAC", "GATCGA"}},
                      .mismatches = 1,
                      .max_length = 200,
                      .on_letters = [&](std::string_view letters) { text += letters; }});
  return text;
}

/// The start of the first sample, as a file, and then its index and its dictionary.
inline std::string serve(Sandbox& box) {
  const Archive archive = box.open();
  const Sample sample = archive.sample_at(0);
  std::string text(4096, ' ');
  text.resize(archive.open_sample(sample).read(0, text));
  // Neither of these can be cancelled.
  if (sample.bytes > kMiB) return text;
  try {
    archive.write_dict(sample, "", [&](std::string_view part) { text += part; });
    return text + std::to_string(archive.open_fai(sample).size());
  } catch (const NotIndexable&) {
    return text;
  }
}

/// What was added must come back, whatever state the old samples are in.
inline std::string append(Sandbox& box) {
  const std::string before = box.files["a.slp"];
  slpack::append("a.slp", more_inputs(box), box.options);
  box.files["b.slp"] = std::exchange(box.files["a.slp"], before);
  try {
    return box.unpack("b.slp", {"more", "more.txt"});
  } catch (const DamagedArchive&) {
    return "the append succeeded, and its samples are lost";
  }
}

inline std::string merge(Sandbox& box, const std::vector<std::string>& archives) {
  compress(more_inputs(box), "more.slp", box.options);
  slpack::merge(archives, "b.slp", box.options);
  return box.unpack("b.slp");
}

inline std::string exported(Sandbox& box) {
  std::string text;
  export_grammar(
      "a.slp", [&](std::string_view part) { text += part; }, box.options);
  return text;
}

inline std::string balance(Sandbox& box) {
  balance_grammar("a.slp", "b.slp", Paths::kHeavy, box.options);
  return box.unpack("b.slp");
}

inline std::string compare(Sandbox& box) {
  const QueryOptions options{box.options, Engine::kFingerprints};
  return std::to_string(query_hamming({"a.slp"}, {"a.slp"}, options).distance);
}

inline std::string scan(Sandbox& box) {
  return query_equal({"a.slp"}, {"a.slp"}, {box.options, Engine::kScan}).first_difference ? "no" : "yes";
}

inline std::string longest(Sandbox& box) {
  const QueryOptions options{box.options};
  return fmt::format("{} {} {}", query_common({"a.slp"}, {"a.slp"}, options).length,
                     query_palindromes({"a.slp"}, Symmetry::kReverse, options).length,
                     query_squares({"a.slp"}, options).length);
}

inline std::string repair(Sandbox& box) {
  slpack::repair("a.slp", "b.slp", {box.options});
  return box.unpack("b.slp");
}

}  // namespace commands

struct Command {
  const char* name;
  /// Uses a.slp, and returns the result as text.
  std::function<std::string(Sandbox&)> run;
};

inline const std::vector<Command>& all_commands() {
  static const std::vector<Command> kAll = {
      {"verify", [](Sandbox& box) { return std::to_string(box.open().verify().output_bytes); }},
      {"decompress", [](Sandbox& box) { return box.unpack(); }},
      {"decompress --keep-going",
       [](Sandbox& box) {
         return std::to_string(box.open().decompress({.path = "to/", .keep_going = true}).samples);
       }},
      {"list", commands::list},
      {"extract", commands::extract},
      {"search", commands::search},
      {"append", commands::append},
      {"merge as the first",
       [](Sandbox& box) {
         return commands::merge(box, {"a.slp", "more.slp"});
       }},
      {"merge as the second",
       [](Sandbox& box) {
         return commands::merge(box, {"more.slp", "a.slp"});
       }},
      {"grammar stats",
       [](Sandbox& box) { return std::to_string(grammar_stats("a.slp", box.options).rules); }},
      {"grammar export", commands::exported},
      {"grammar balance", commands::balance},
      {"grammar draw", [](Sandbox& box) { return draw_grammar("a.slp", {.depth = 3}, box.options); }},
      {"query subsequence",
       [](Sandbox& box) {
         return std::to_string(query_subsequence({"a.slp"}, "AC", 5, {box.options}).windows);
       }},
      {"query hamming", commands::compare},
      {"query equal", commands::scan},
      {"search --edits", commands::search_with_edits},
      {"amplicon", commands::amplify},
      {"a sample as a file", commands::serve},
      {"query common, palindromes and squares", commands::longest},
      {"repair", commands::repair},
  };
  return kAll;
}

}  // namespace slpack::test
