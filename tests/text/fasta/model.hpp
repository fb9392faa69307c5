#pragma once

// A naive join, one byte at a time, that shares no code with the library.

#include <cctype>
#include <cstdint>
#include <ostream>
#include <random>
#include <string>
#include <vector>

#include "text/fasta/side_streams.hpp"

namespace slpack::fasta::model {

struct KeptStretch {
  bool starts_record = false;
  std::string text;
  std::uint64_t residues = 0;
  std::uint64_t width = 0;
  std::string line_end;

  [[nodiscard]] Stretch view() const { return {starts_record, text, residues, width, line_end}; }
  friend bool operator==(const KeptStretch&, const KeptStretch&) = default;
  friend std::ostream& operator<<(std::ostream& out, const KeptStretch& kept) {
    return out << kept.starts_record << " '" << kept.text << "' " << kept.residues << '/' << kept.width
               << " '" << kept.line_end << "'";
  }
};

struct KeptRun {
  std::uint64_t first = 0;
  std::uint64_t count = 0;
  char letter = 0;

  friend bool operator==(const KeptRun&, const KeptRun&) = default;
};

struct Parts {
  std::string bases;
  std::vector<KeptStretch> stretches;
  std::vector<KeptRun> lower_case;
  std::vector<KeptRun> uracil;
  std::vector<KeptRun> other;

  friend bool operator==(const Parts&, const Parts&) = default;
};

class Recorder : public SideSink {
 public:
  explicit Recorder(Parts& parts) : parts_(parts) {}

  void add_stretch(const Stretch& stretch) override {
    parts_.stretches.push_back({stretch.starts_record, std::string(stretch.text), stretch.residues,
                                stretch.width, std::string(stretch.line_end)});
  }
  void add_lower_case(std::uint64_t first, std::uint64_t count) override {
    parts_.lower_case.push_back({first, count});
  }
  void add_uracil(std::uint64_t first, std::uint64_t count) override {
    parts_.uracil.push_back({first, count});
  }
  void add_other(std::uint64_t first, std::uint64_t count, std::uint8_t letter) override {
    parts_.other.push_back({first, count, static_cast<char>(letter)});
  }

 private:
  Parts& parts_;
};

inline std::string lay_out(const KeptStretch& stretch, std::string_view residues) {
  std::string text = stretch.text;
  for (std::size_t i = 0; i < residues.size(); ++i) {
    text += residues[i];
    const bool line_is_full = stretch.width != 0 && (i + 1) % stretch.width == 0;
    if (line_is_full || i + 1 == residues.size()) text += stretch.line_end;
  }
  return text;
}

inline std::string residues_of(const Parts& parts) {
  std::string residues;
  std::size_t used = 0;
  for (const KeptRun& run : parts.other) {
    while (residues.size() < run.first) residues += parts.bases.at(used++);
    residues.append(run.count, run.letter);
  }
  residues += parts.bases.substr(used);
  for (const KeptRun& run : parts.uracil) {
    for (std::uint64_t i = run.first; i < run.first + run.count; ++i) {
      if (residues.at(i) == 'T') residues[i] = 'U';
    }
  }
  for (const KeptRun& run : parts.lower_case) {
    for (std::uint64_t i = run.first; i < run.first + run.count; ++i) {
      residues.at(i) = static_cast<char>(std::tolower(residues.at(i)));
    }
  }
  return residues;
}

inline std::string join(const Parts& parts) {
  std::string text;
  const std::string residues = residues_of(parts);
  std::size_t used = 0;
  for (const KeptStretch& stretch : parts.stretches) {
    text += lay_out(stretch, std::string_view(residues).substr(used, stretch.residues));
    used += stretch.residues;
  }
  return text;
}

inline std::string drawn_from(std::string_view letters, std::size_t count) {
  std::mt19937_64 random(count);
  std::string text(count, ' ');
  for (char& letter : text) letter = letters[random() % letters.size()];
  return text;
}

}  // namespace slpack::fasta::model
