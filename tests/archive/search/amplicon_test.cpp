#include "tests/archive/search/fixture.hpp"

namespace slpack::test {
namespace {

using testing::HasSubstr;

class AmpliconTest : public SearchTest {
 protected:
  std::vector<std::string> products_of(AmpliconRequest request) {
    std::vector<std::string> products;
    request.on_product = [&](const Amplicon& found) {
      products.push_back(fmt::format("{} {} {} {}-{} {} {},{} ", found.sample, found.record, found.primers,
                                     found.begin, found.end, found.reverse ? '-' : '+',
                                     found.forward_mismatches, found.reverse_mismatches));
    };
    request.on_letters = [&](std::string_view letters) { products.back() += letters; };
    const std::uint64_t count = open().amplify(request);
    EXPECT_EQ(count, products.size());
    return products;
  }

  std::vector<std::string> naive_products(const AmpliconRequest& request) {
    const SearchRequest rules{
        .mismatches = request.mismatches, .circular = request.circular, .ambiguous = request.ambiguous};
    const int exact = static_cast<int>(request.exact_end);
    const PrimerPair& pair = request.primers.front();
    std::vector<std::string> products;
    for (const Entry& entry : entries) {
      const int size = static_cast<int>(entry.letters.size());
      for (const bool turned : {false, true}) {
        if (turned && dress::lower_case(pair.forward) == dress::lower_case(pair.reverse)) continue;
        const PlainScan right_primer(entry, reverse_complement(turned ? pair.forward : pair.reverse), rules);
        const PlainScan left_primer(entry, turned ? pair.reverse : pair.forward, rules);
        const auto rights = right_primer.without_indels();
        for (const auto& left : left_primer.without_indels()) {
          const int length = left.end - left.begin;
          if (!left_primer.is_exact(left, length - exact, length)) continue;
          for (const auto& right : rights) {
            if (!right_primer.is_exact(right, 0, exact)) continue;
            const int end = right.end + (right.begin < left.begin ? size : 0);
            if ((end != right.end && !request.circular) || end < left.end ||
                end - left.begin > std::min(size, static_cast<int>(request.max_length)))
              continue;
            const std::string letters = (entry.letters + entry.letters).substr(left.begin, end - left.begin);
            products.push_back(fmt::format("{} {} p {}-{} {} {},{} {}", entry.sample, entry.name, left.begin,
                                           end, turned ? '-' : '+', (turned ? right : left).errors,
                                           (turned ? left : right).errors,
                                           turned ? reverse_complement(letters) : letters));
          }
        }
      }
    }
    return products;
  }

  std::string table_error(const std::string& table) {
    return error_of([&] { open().amplify({.primer_files = {folder.write("t.csv", table)}}); });
  }
};

TEST_F(AmpliconTest, AgreesWithANaivePairing) {
  for (unsigned round = 0; round < 48 / kStride; ++round) {
    more_codes = round / 8 % 2 != 0 ? 8 : 0;
    if (round % 8 == 0)
      make_archive(more_codes != 0 ? 1000 : 3000, false, static_cast<Making>(round / 8 % 3));
    AmpliconRequest request{
        .mismatches = round % 3, .max_length = 20 + random() % 400, .circular = round % 2 == 0};
    request.ambiguous = random() % 2 == 0;
    request.exact_end = std::array{0, 0, 1, 2, 3, 99}.at(random() % 6);
    request.primers = {{"p", pattern_from_the_text((request.ambiguous ? 9 : 5) + 2 * request.mismatches),
                        pattern_from_the_text((request.ambiguous ? 6 : 4) + 3 * request.mismatches)}};
    std::vector<std::string> ours = products_of(request);
    std::vector<std::string> naive = naive_products(request);
    std::ranges::sort(ours);
    std::ranges::sort(naive);
    ASSERT_EQ(ours, naive) << round;
    all_hits += ours.size();
  }
  EXPECT_GT(all_hits, 100);
}

TEST_F(AmpliconTest, AnExactEndIsTheThreePrimeOneOfEitherPrimerOnEitherStrand) {
  const std::string product = "GGATTACAGGCATTTTCCGTAGGCTAAC";
  std::string file;
  for (const int at : {0, 6, 7, 9, 18, 20, 21, 27}) {
    std::string letters = product;
    letters[at] = letters[at] == 'A' ? 'C' : 'A';
    file += record(fmt::format("at{}", at), letters) +
            record(fmt::format("turned{}", at), reverse_complement(letters));
  }
  pack({{"x.fa", file + ">unknown\nGGATTACAGNCATTTTCCGTAGGCTAAC\n"}});
  std::string found;
  AmpliconRequest request{.primers = {{"", "GGATTACAGG", "GTTAGCCTAC"}}, .mismatches = 1, .exact_end = 3};
  request.on_product = [&](const Amplicon& one) { found += fmt::format("{} ", one.record); };
  open().amplify(request);
  EXPECT_EQ(std::exchange(found, ""), "at0 turned0 at6 turned6 at21 turned21 at27 turned27 ");
  request.mismatches = 0;
  request.ambiguous = true;
  open().amplify(request);
  EXPECT_EQ(found, "unknown ");
}

TEST_F(AmpliconTest, InosineIsN) {
  pack({{"x.fa", ">x\nGGATTACAGGCATTTTCCGTAGGCTAAC\n"}, {"p.faa", ">p\nMKVLEFPQ\n"}});
  const std::vector<std::string> expected = {"x x gyrA 0-28 + 0,0 GGATTACAGGCATTTTCCGTAGGCTAAC"};
  EXPECT_EQ(products_of({.primers = {{"gyrA", "RRIWWIYRIRYR", "GTTiGCCTACGG"}}}), expected);
  EXPECT_EQ(
      products_of({.primer_files = {folder.write("t.csv", "gyrA,RRIWWIYRIRYR,GTiAGiCTiCGG,Tunisia\n")}}),
      expected);
}

TEST_F(AmpliconTest, OnePrimerAtBothEndsMakesOneProduct) {
  pack({{"x.fa", ">x\nGGATTACCCCCTAATCC\n"}, {"notes", "GGATTACCCCCTAATCC"}});
  std::string warning;
  options.warning = [&](const std::string& text) { warning = text; };
  EXPECT_THAT(products_of({.primers = {{"", "GGATTA", "ggatta"}}}),
              testing::ElementsAre("x x GGATTA_ggatta 0-17 + 0,0 GGATTACCCCCTAATCC"));
  EXPECT_THAT(warning, HasSubstr("passed over: notes"));
  EXPECT_EQ(products_of({.primers = {{"", "GGATTA", "GGAUUA"}}}).size(), 1);
}

TEST_F(AmpliconTest, TablesGivePairsByHeadingOrInOrder) {
  pack({{"x.fa", ">x\nGGATTACAGGCATTTTCCGTAGGCTAAC\n"}});
  const std::vector<std::string> expected =
      products_of({.primers = {{"gyrA", "GGATTACAGGCA", "GTTAGCCTACGG"}}});
  ASSERT_EQ(expected.size(), 1);
  for (const std::string table :
       {"gyrA\tGGATTACAGGCA\tGTTAGCCTACGG\n", "Name;Rev;Fwd\r\ngyrA;5'-GTT AGC CTA CGG-3';GGATTACAGGCA\r\n",
        "assay,forward,probe,reverse\ngyrA,GGATTACAGGCA,ACGTACGTACGTAA,GTTAGCCTACGG\n"})
    EXPECT_EQ(products_of({.primer_files = {folder.write("t.csv", table)}}), expected) << table;
  EXPECT_THAT(table_error("a_F,GGATTACAGGCA\na_R,GTTAGCCTACGG\n"),
              HasSubstr("t.csv: has no pair of primers"));
  EXPECT_THAT(table_error("a,GGATTACAGGCA,GTTAGCCTACGG\nb,GGATTACAGGCA,\n"),
              HasSubstr("line 2: one of the two"));
  EXPECT_THAT(table_error("a,GGATTACAGGCA,GTTAGCCTACGG\nb,GGATTACAGGCA,GTTAGCCTACG!\n"),
              HasSubstr("line 2: pattern"));
  EXPECT_THAT(table_error("a,GGATTACAGGCA,ACGTACGTACGTAA,GTTAGCCTACGG\n"), HasSubstr("head one 'forward'"));
}

}  // namespace
}  // namespace slpack::test
