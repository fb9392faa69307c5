#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "archive/pages/range_coder.hpp"

namespace slpack::archive {

/// How a word of a name follows from the word at its place in the name before. The first five keep that
/// word's stem, and say which number follows it.
enum class WordEdit : std::uint8_t { kNext, kUp, kDown, kCount, kNumber, kKnown, kEcho, kSpelled };

/// Codes a page's names, each against the one before. A name is a list of fields: a word of letters and
/// digits, perhaps empty, and the byte that ends it. Each place in the list has statistics of its own.
///
/// Words that nothing predicts are spelled. Their letters take most of the time, so they can be left out of
/// the coder's stream, for zstd.
class NameModel {
 public:
  explicit NameModel(bool models_letters);

  /// `name` has no line feed. `count` is its row's, which names often repeat.
  void encode(RangeEncoder& coder, std::string_view name, std::uint64_t count, ByteVector& letters);
  /// The view lasts until the next call.
  std::string_view decode(RangeDecoder& coder, std::uint64_t count, ByteReader& letters);

 private:
  /// Later fields share the last place's statistics.
  static constexpr std::size_t kPlaces = 16;
  static constexpr std::size_t kKnownSlots = std::size_t{1} << 16;

  /// A view of `names_` that outlasts its growth.
  struct NameWord {
    std::uint32_t begin = 0;
    std::uint32_t size = 0;
  };
  struct NameField {
    NameWord word;
    /// What comes before the word's number, which has no leading zero. All of it if there is no number.
    std::uint32_t stem = 0;
    std::uint64_t number = 0;
    char end = '\n';
    bool repeated = false;
    WordEdit edit = WordEdit::kNext;
  };
  struct FieldChange {
    WordEdit edit = WordEdit::kSpelled;
    std::uint64_t value = 0;
  };
  struct PlaceModel {
    std::array<BitModel, 4> repeats;
    std::array<SymbolModel<3>, 8> edits;
    /// For kUp, kDown, kNumber, kKnown, kEcho and kSpelled, in that order.
    std::array<NumberModel, 6> values;
    NumberModel letter_count;
    BitModel same_end;
    std::vector<NameWord> known;
  };

  [[nodiscard]] std::string_view text(NameWord word) const { return {names_.data() + word.begin, word.size}; }
  [[nodiscard]] NameField field_of(NameWord word) const;
  PlaceModel& place(std::size_t index);
  SymbolModel<6>& letter_model(std::size_t index, std::size_t size, std::size_t at);
  FieldChange choose(std::size_t index, const NameField& field, std::uint64_t count);
  template <typename Coder>
  bool code_repeat(Coder& coder, std::size_t index, bool repeats);
  template <typename Coder>
  FieldChange code_change(Coder& coder, std::size_t index, FieldChange change);
  template <typename Coder>
  void code_end(Coder& coder, std::size_t index, NameField field, WordEdit edit);
  void decode_word(RangeDecoder& coder, std::size_t index, FieldChange change, std::uint64_t count,
                   ByteReader& letters);

  /// All the names so far, end to end.
  std::string names_;
  /// The latest field at each index, of whichever name reached that far.
  std::vector<NameField> fields_;
  std::vector<PlaceModel> places_;
  SymbolModel<8> ends_;
  /// Empty if the letters are left to zstd.
  std::vector<SymbolModel<6>> letters_;
  /// The encoder's guesses, by hash, at where a word is among the known ones.
  std::vector<std::uint32_t> known_slots_;
};

}  // namespace slpack::archive
