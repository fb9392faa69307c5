#include "archive/search/record_places.hpp"

#include <algorithm>

namespace slpack::search {

RecordPlace place_of(const Record& record, std::uint64_t sample) {
  return {sample, record.offset, record.length, archive::alphabet_of(record), record.is_fasta};
}

bool RecordLocator::move_to(symbols::Alphabet alphabet, std::uint64_t at) {
  if (place_.alphabet == alphabet && at - place_.offset < place_.length) return true;
  std::optional<archive::HeldBy> holder = archive::record_holding(cursor_, alphabet, at);
  if (!holder) return false;
  record_ = std::move(holder->record);
  place_ = place_of(record_, holder->sample);
  return true;
}

void read_round(archive::LetterReader& reader, const RecordPlace& place, std::int64_t begin, std::int64_t end,
                bool reverse_complement, const std::function<void(std::string_view)>& write) {
  const auto length = static_cast<std::int64_t>(place.length);
  const auto on_circle = [&](std::int64_t at) { return (at % length + length) % length; };
  Region part{{.is_fasta = place.alphabet == symbols::Alphabet::kBases,
               .length = place.length,
               .offset = place.offset}};
  while (begin < end) {
    if (reverse_complement) {
      part.end = on_circle(end - 1) + 1;
      part.begin = part.end - std::min<std::uint64_t>(part.end, end - begin);
      end -= static_cast<std::int64_t>(part.end - part.begin);
    } else {
      part.begin = on_circle(begin);
      part.end = std::min<std::uint64_t>(length, part.begin + (end - begin));
      begin += static_cast<std::int64_t>(part.end - part.begin);
    }
    reader.read(part, reverse_complement, write);
  }
}

void read_codes(archive::LetterReader& reader, const RecordPlace& place, std::int64_t begin, std::int64_t end,
                bool is_ambiguous, Codes& codes) {
  codes.clear();
  const std::int64_t one_round = std::min(end, begin + static_cast<std::int64_t>(place.length));
  read_round(reader, place, begin, one_round, false,
             [&](std::string_view letters) { append_codes(place.alphabet, letters, codes); });
  if (is_ambiguous && place.alphabet == symbols::Alphabet::kBases) make_ambiguous(codes);
  codes.resize(end - begin);
  for (std::size_t i = place.length; i < codes.size(); ++i) codes[i] = codes[i - place.length];
}

}  // namespace slpack::search
