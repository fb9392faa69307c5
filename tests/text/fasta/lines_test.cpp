#include "text/fasta/lines.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "tests/text/fasta/model.hpp"

namespace slpack::fasta {
namespace {

constexpr std::size_t kGuard = 64;

/// Checks that nothing around the output changes.
std::string rendered(const Stretch& stretch, std::uint64_t skip, std::size_t take, std::string residues) {
  residues.append(kGuard, '!');
  std::vector<std::uint8_t> out(take + 2 * kGuard, '?');
  render(stretch, skip, bytes_of(residues).data(), MutableBytes(out).subspan(kGuard, take));
  EXPECT_EQ(std::ranges::count(out, '?'), 2 * kGuard);
  return std::string(text_of(out).substr(kGuard, take));
}

std::uint64_t count_residues(std::string_view text) {
  return std::ranges::count_if(text, [](char byte) { return byte >= 'A' && byte <= 'Z'; });
}

TEST(Lines, AnyPartOfAStretchIsThatPartOfItsNaiveLayout) {
  const std::vector<std::uint64_t> widths = {0, 1, 2, 31, 32, 33, 60, 80, 511, 512, ~std::uint64_t{0}};
  const std::vector<std::string> line_ends = {"", "\n", "\r\n", std::string(kMaxLineEnd - 1, ' ') + "\n"};
  std::mt19937_64 random(1);
  for (int round = 0; round < 10000; ++round) {
    const model::KeptStretch stretch = {.text = random() % 2 == 0 ? "" : ">name\n",
                                        .residues = random() % (round % 2 == 0 ? 5 : 1500),
                                        .width = widths[random() % widths.size()],
                                        .line_end = line_ends[random() % line_ends.size()]};
    const std::string residues = model::drawn_from("ACGTN", stretch.residues);
    const std::string whole = model::lay_out(stretch, residues);
    ASSERT_EQ(stretch_bytes(stretch.view()), whole.size());

    const std::size_t skip = random() % 4 == 0 ? 0 : random() % (whole.size() + 1);
    const std::size_t take = random() % 4 == 0 ? whole.size() - skip : random() % (whole.size() - skip + 1);
    const ResidueRange range = residues_in(stretch.view(), skip, take);
    ASSERT_EQ(range.first, count_residues(whole.substr(0, skip)));
    ASSERT_EQ(range.count, count_residues(whole.substr(skip, take)));
    ASSERT_EQ(rendered(stretch.view(), skip, take, residues.substr(range.first, range.count)),
              whole.substr(skip, take));
  }
}

TEST(Lines, OffsetsGoPast32Bits) {
  constexpr std::uint64_t kLine = 5'000'000'000;
  const Stretch stretch = {.text = ">a\n", .residues = kLine + 2, .width = kLine, .line_end = "\r\n"};
  EXPECT_EQ(stretch_bytes(stretch), kLine + 9);
  EXPECT_EQ(residues_in(stretch, kLine + 2, 6), (ResidueRange{kLine - 1, 3}));
  EXPECT_EQ(rendered(stretch, kLine + 2, 6, "ACG"), "A\r\nCG\r");
}

}  // namespace
}  // namespace slpack::fasta
