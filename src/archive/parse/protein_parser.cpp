#include "archive/parse/protein_parser.hpp"

#include <algorithm>
#include <utility>

#include "archive/parse/kmer_sampler.hpp"
#include "archive/parse/seed_stream.hpp"

namespace slpack::parse {
namespace {

/// A window is cut no shorter than this, which bounds the work for each residue.
constexpr std::int64_t kShortestWindow = 512;

/// Calls `visit` with the bounds of each window of a block. It returns where the next one starts.
template <typename Visit>
void for_each_window(const symbols::Block& block, const Visit& visit) {
  const auto end = static_cast<std::int64_t>(block.end().value);
  for (auto at = static_cast<std::int64_t>(block.start.value); at < end;) {
    at = visit(at, std::min(end, at + MatchChainer::kWindow));
  }
}

/// As add_without_overlap, but joins what the end of a window has cut in two.
void add_joined(Match match, std::vector<Copy>& copies) {
  if (!copies.empty() && copies.back().diagonal == match.diagonal &&
      std::cmp_equal(copies.back().end().value, match.begin)) {
    match.begin = static_cast<std::int64_t>(copies.back().target.value);
    copies.pop_back();
  }
  add_without_overlap(match, copies);
}

}  // namespace

ProteinParser::Effort ProteinParser::effort_for(bool best) {
  constexpr Effort kUsual{.sampling = 4, .alignments = 4, .alignments_for_variants = 32, .long_match = 24};
  constexpr Effort kBest{.sampling = 1, .alignments = 16, .alignments_for_variants = 48, .long_match = 64};
  return best ? kBest : kUsual;
}

ProteinParser::ProteinParser(grammar::History& history, KmerIndex& index, bool best)
    : effort_(effort_for(best)), index_(index), aligner_(history) {}

template <typename Visit>
void ProteinParser::for_each_seed(const symbols::Block& block, std::int64_t begin, std::int64_t end,
                                  const Visit& visit) {
  const ByteSampler<PeptideWords> sampler{{effort_.sampling}};
  SeedStream seeds(sampler, index_, block);
  seeds.skip_to(begin - block.start.value);
  while (const auto* seed = seeds.next(end - block.start.value)) {
    if (!visit(PeptideSeed{seed->hash, place_of(block.start + seed->at)})) return;
  }
}

void ProteinParser::index(const symbols::Block& block) {
  for_each_window(block, [&](std::int64_t begin, std::int64_t end) {
    for_each_seed(block, begin, end, [&](const PeptideSeed& seed) {
      index_.find_and_add(seed.hash, {{static_cast<std::uint64_t>(seed.at)}, false});
      return true;
    });
    return end;
  });
}

std::int64_t ProteinParser::align_window(const symbols::Block& block, std::int64_t begin, std::int64_t end) {
  aligner_.start(block, begin, end);
  coverage_.assign(end - begin, Coverage::kNone);
  const auto align = [&](std::int64_t at, Diagonal diagonal, std::int64_t least) {
    const std::size_t earlier = aligner_.matches().size();
    aligner_.align(at, diagonal, least);
    for (const Match& match : aligner_.matches().subspan(earlier)) {
      const Coverage coverage =
          match.length() >= effort_.long_match ? Coverage::kLongMatch : Coverage::kMatch;
      for (std::int64_t i = match.begin - begin; i + kSeedLength <= match.end - begin; ++i)
        coverage_[i] = std::max(coverage_[i], coverage);
    }
  };
  for (const Diagonal diagonal : chainer_.recent()) align(begin, diagonal, 0);
  for_each_seed(block, begin, end, [&](const PeptideSeed& seed) {
    if (aligner_.is_full() && seed.at - begin >= kShortestWindow) {
      end = seed.at;
      return false;
    }
    const Coverage& coverage = coverage_[seed.at - begin];
    if (coverage == Coverage::kLongMatch) return true;
    const KmerIndex::KmerSites sites =
        index_.find_and_add(seed.hash, {{static_cast<std::uint64_t>(seed.at)}, false});
    for (const KmerIndex::KmerSite& site : sites) {
      const std::size_t most =
          coverage == Coverage::kNone ? effort_.alignments_for_variants : effort_.alignments;
      if (aligner_.alignments_at(seed.at) >= most) break;
      align(seed.at, static_cast<std::int64_t>(site.position.value) - seed.at,
            std::min<std::int64_t>(kSeedLength, end - seed.at));
    }
    return true;
  });
  return end;
}

void ProteinParser::parse(const symbols::Block& block, const symbols::HiddenBases& /*hidden*/,
                          std::vector<Copy>& copies) {
  copies.clear();
  chainer_.start(block);
  for_each_window(block, [&](std::int64_t begin, std::int64_t end) {
    end = align_window(block, begin, end);
    for (const Match& match : chainer_.choose(begin, end, aligner_.matches())) add_joined(match, copies);
    return end;
  });
}

}  // namespace slpack::parse
