#include "archive/pages/name_model.hpp"

#include <charconv>

#include "text/fasta/side_streams.hpp"
#include "util/checksum.hpp"

namespace slpack::archive {
namespace {

constexpr std::string_view kWordLetters = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
constexpr std::uint8_t kNotInWords = 0xFF;
constexpr std::array<std::uint8_t, 256> kLetterCodes = [] {
  std::array<std::uint8_t, 256> codes{};
  codes.fill(kNotInWords);
  for (std::size_t i = 0; i < kWordLetters.size(); ++i)
    codes[static_cast<std::uint8_t>(kWordLetters[i])] = static_cast<std::uint8_t>(i);
  return codes;
}();
constexpr std::uint8_t kDigitCodes = 10;
/// Stands for the end of a name.
constexpr char kLastField = '\n';
constexpr std::uint32_t kMostDigits = 18;
constexpr std::size_t kLetterModels = 509;

/// A step is coded in place of a number that is this many times as large, or if it is this small.
constexpr std::uint64_t kStepRatio = 16;
constexpr std::uint64_t kSmallStep = 4;
/// Random words share shorter starts by chance.
constexpr std::size_t kLeastSharedStart = 3;
/// How many fields back the encoder looks for the same word, and how long that must be.
constexpr std::size_t kEchoReach = 4;
constexpr std::size_t kLeastEcho = 3;

std::uint8_t letter_code(char c) { return kLetterCodes[static_cast<std::uint8_t>(c)]; }

}  // namespace

NameModel::NameModel(bool models_letters) : letters_(models_letters ? kLetterModels : 0) {
  places_.reserve(kPlaces);
}

NameModel::NameField NameModel::field_of(NameWord word) const {
  const std::string_view letters = text(word);
  std::uint32_t stem = word.size;
  while (stem > 0 && word.size - stem < kMostDigits && letter_code(letters[stem - 1]) < kDigitCodes) --stem;
  while (stem + 1 < word.size && letters[stem] == '0') ++stem;
  std::uint64_t number = 0;
  for (const char digit : letters.substr(stem)) number = number * kDigitCodes + letter_code(digit);
  return {.word = word, .stem = stem, .number = number};
}

NameModel::PlaceModel& NameModel::place(std::size_t index) { return places_[std::min(index, kPlaces - 1)]; }

SymbolModel<6>& NameModel::letter_model(std::size_t index, std::size_t size, std::size_t at) {
  const auto capped = [](std::size_t value) { return std::min(value, kPlaces - 1); };
  return letters_[((capped(index) * kPlaces + capped(size)) * kPlaces + capped(at)) % kLetterModels];
}

template <typename Coder>
bool NameModel::code_repeat(Coder& coder, std::size_t index, bool repeats) {
  if (index == places_.size() && index < kPlaces) places_.emplace_back();
  bool& repeated = fields_[index].repeated;
  const bool follows_repeat = index == 0 || fields_[index - 1].repeated;
  repeated = coder.code(place(index).repeats[(repeated ? 2 : 0) + (follows_repeat ? 1 : 0)], repeats);
  return repeated;
}

template <typename Coder>
NameModel::FieldChange NameModel::code_change(Coder& coder, std::size_t index, FieldChange change) {
  PlaceModel& model = place(index);
  const unsigned edit =
      model.edits[static_cast<unsigned>(fields_[index].edit)].code(coder, static_cast<unsigned>(change.edit));
  change.edit = static_cast<WordEdit>(edit);
  if (change.edit != WordEdit::kNext && change.edit != WordEdit::kCount)
    change.value = model.values[edit - (change.edit < WordEdit::kCount ? 1 : 2)].code(coder, change.value);
  return change;
}

template <typename Coder>
void NameModel::code_end(Coder& coder, std::size_t index, NameField field, WordEdit edit) {
  PlaceModel& model = place(index);
  const char last_end = fields_[index].end;
  field.end = coder.code(model.same_end, field.end == last_end)
                  ? last_end
                  : static_cast<char>(ends_.code(coder, static_cast<std::uint8_t>(field.end)));
  field.edit = edit;
  if (edit == WordEdit::kSpelled) model.known.push_back(field.word);
  fields_[index] = field;
}

NameModel::FieldChange NameModel::choose(std::size_t index, const NameField& field, std::uint64_t count) {
  const NameField& last = fields_[index];
  const std::string_view word = text(field.word);
  const std::string_view last_word = text(last.word);
  const bool keeps_stem =
      field.stem < word.size() && word.substr(0, field.stem) == last_word.substr(0, last.stem);
  if (keeps_stem && field.number == count && (count > kSmallStep || last.edit == WordEdit::kCount))
    return {WordEdit::kCount};
  if (keeps_stem && field.number == last.number + 1) return {WordEdit::kNext};
  for (std::size_t back = 0; back < std::min(index, kEchoReach) && word.size() >= kLeastEcho; ++back) {
    if (text(fields_[index - 1 - back].word) == word) return {WordEdit::kEcho, back};
  }
  if (keeps_stem) {
    const std::uint64_t near = std::max(kSmallStep, field.number / kStepRatio);
    if (field.number - last.number <= near) return {WordEdit::kUp, field.number - last.number};
    if (last.number - field.number <= near) return {WordEdit::kDown, last.number - field.number};
    return {WordEdit::kNumber, field.number};
  }

  const std::vector<NameWord>& known = place(index).known;
  known_slots_.resize(kKnownSlots);
  std::uint32_t& slot = known_slots_[(checksum_of(bytes_of(word)) + index) % kKnownSlots];
  if (slot < known.size() && text(known[slot]) == word) return {WordEdit::kKnown, slot};
  slot = static_cast<std::uint32_t>(known.size());
  const auto shared = static_cast<std::size_t>(std::ranges::mismatch(word, last_word).in1 - word.begin());
  return {WordEdit::kSpelled, shared >= kLeastSharedStart ? shared : 0};
}

void NameModel::encode(RangeEncoder& coder, std::string_view name, std::uint64_t count, ByteVector& letters) {
  const std::size_t start = names_.size();
  names_ += name;
  for (std::size_t index = 0, at = 0; at <= name.size(); ++index, ++at) {
    const std::size_t begin = at;
    while (at < name.size() && letter_code(name[at]) != kNotInWords) ++at;
    const NameWord word{static_cast<std::uint32_t>(start + begin), static_cast<std::uint32_t>(at - begin)};
    const char end = at < name.size() ? name[at] : kLastField;
    if (index == fields_.size()) fields_.emplace_back();
    if (code_repeat(coder, index, end == fields_[index].end && text(word) == text(fields_[index].word)))
      continue;

    NameField field = field_of(word);
    field.end = end;
    const FieldChange change = code_change(coder, index, choose(index, field, count));
    if (change.edit == WordEdit::kSpelled) {
      place(index).letter_count.code(coder, word.size - change.value);
      if (letters_.empty()) put_bytes(letters, bytes_of(text(word).substr(change.value)));
      for (std::size_t i = change.value; i < word.size && !letters_.empty(); ++i)
        letter_model(index, word.size, i).code(coder, letter_code(name[begin + i]));
    }
    code_end(coder, index, field, change.edit);
  }
}

void NameModel::decode_word(RangeDecoder& coder, std::size_t index, FieldChange change, std::uint64_t count,
                            ByteReader& letters) {
  const NameField& last = fields_[index];
  const auto add_number = [&](std::uint64_t number) {
    std::array<char, kMostDigits> digits{};
    const auto [end, error] = std::to_chars(digits.data(), digits.data() + digits.size(), number);
    require(error == std::errc{}, "a number in a name is out of range");
    names_.append(text(last.word).substr(0, last.stem)).append(digits.data(), end - digits.data());
  };
  switch (change.edit) {
    case WordEdit::kNext:
      return add_number(last.number + 1);
    case WordEdit::kUp:
      return add_number(checked_add(last.number, change.value));
    case WordEdit::kDown:
      require(change.value <= last.number, "a number in a name is out of range");
      return add_number(last.number - change.value);
    case WordEdit::kCount:
      return add_number(count);
    case WordEdit::kNumber:
      return add_number(change.value);
    case WordEdit::kKnown:
      require(change.value < place(index).known.size(), "a name repeats a word that is not there");
      names_ += text(place(index).known[change.value]);
      return;
    case WordEdit::kEcho:
      require(change.value < index, "a name repeats a word that is not there");
      names_ += text(fields_[index - 1 - change.value].word);
      return;
    case WordEdit::kSpelled:
      break;
  }
  const std::uint64_t added = place(index).letter_count.code(coder, 0);
  require(change.value <= last.word.size && added <= fasta::kMaxStretchText, "a word of a name is too long");
  names_ += text(last.word).substr(0, change.value);
  if (letters_.empty()) names_ += text_of(letters.bytes(added));
  for (std::size_t i = 0; i < added && !letters_.empty(); ++i) {
    const unsigned code = letter_model(index, change.value + added, change.value + i).code(coder, 0);
    require(code < kWordLetters.size(), "a name has an unknown letter");
    names_ += kWordLetters[code];
  }
}

std::string_view NameModel::decode(RangeDecoder& coder, std::uint64_t count, ByteReader& letters) {
  const std::size_t start = names_.size();
  for (std::size_t index = 0;; ++index) {
    if (index == fields_.size()) fields_.emplace_back();
    if (code_repeat(coder, index, false)) {
      names_ += text(fields_[index].word);
    } else {
      const FieldChange change = code_change(coder, index, {});
      const std::size_t begin = names_.size();
      decode_word(coder, index, change, count, letters);
      const NameWord word{static_cast<std::uint32_t>(begin),
                          static_cast<std::uint32_t>(names_.size() - begin)};
      code_end(coder, index, field_of(word), change.edit);
    }
    require(names_.size() - start <= fasta::kMaxStretchText, "a stretch's text is too long");
    if (fields_[index].end == kLastField) return std::string_view(names_).substr(start);
    names_ += fields_[index].end;
  }
}

}  // namespace slpack::archive
