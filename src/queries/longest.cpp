#include "queries/longest.hpp"

#include <numeric>

#include "queries/longest_by_rules.hpp"
#include "queries/longest_by_scan.hpp"
#include "queries/texts.hpp"
#include "text/fasta/characters.hpp"

namespace slpack::queries {
namespace {

// About how many steps each engine takes for a letter, a rule, or a pair of rules.
constexpr double kCommonStepsPerLetter = 1;
constexpr double kPalindromeStepsPerLetter = 0.5;
constexpr double kSquareStepsPerLetter = 2;
constexpr double kStepsPerRule = 1000;
constexpr double kStepsPerPairOfRules = 30;

Engine choose_for_longest(const char* name, Engine asked, double scan_steps, double rule_steps, Work& work) {
  const Engine engine = scan_or_fingerprints(name, asked, scan_steps <= rule_steps);
  work.expect(engine == Engine::kScan ? scan_steps : rule_steps);
  return engine;
}

double letters_in(const OpenOperand& text) { return static_cast<double>(text.length()); }

/// For the complement, the text must have T in place of U.
Partners partners_under(Symmetry symmetry) {
  if (symmetry == Symmetry::kReverseComplement) return fasta::kComplements;
  Partners partners{};
  std::iota(partners.begin(), partners.end(), std::uint8_t{0});
  return partners;
}

LongestSubstring substring_of(const Finding& found, const Answer& how) {
  return {how, found.length, found.offset};
}

}  // namespace

CommonSubstring answer_common(const Operand& a, const Operand& b, const QueryOptions& options) {
  TwoTexts texts(a, b, options);
  Answer how{choose_for_longest(
      "common", options.engine, (letters_in(texts.a) + letters_in(texts.b)) * kCommonStepsPerLetter,
      (texts.a.rules() + 1) * (texts.b.rules() + 1) * kStepsPerPairOfRules, texts.work)};
  Finding found;
  if (how.engine == Engine::kScan) {
    found = scan_for_common(texts.a.readable(), texts.b.readable(), texts.operation.budget(), texts.work);
  } else {
    const BalancedText first = texts.a.load(texts.rules);
    const BalancedText second = texts.b.load(texts.rules);
    Fingerprints prints(texts.rules, texts.work);
    found = common_by_rules(texts.rules, first, second, prints, texts.work);
    how.error_bound = prints.error_bound();
  }
  return {how, found.length, found.offset, found.other_offset};
}

LongestSubstring answer_palindromes(const Operand& text, Symmetry symmetry, const QueryOptions& options) {
  OneText one(text, options);
  if (symmetry == Symmetry::kReverseComplement) {
    if (one.a.has_proteins()) throw Error(text.archive, "a protein has no complement");
    one.a.fold(Folding::kNucleotides);
  }
  const Partners partners = partners_under(symmetry);
  if (choose_for_longest("palindromes", options.engine, letters_in(one.a) * kPalindromeStepsPerLetter,
                         one.a.rules() * kStepsPerRule, one.work) == Engine::kScan) {
    return substring_of(scan_for_palindrome(one.a.readable(), partners, one.operation.budget(), one.work),
                        {Engine::kScan});
  }
  const BalancedText forwards = one.a.load(one.rules);
  const BalancedText backwards = add_mirror_image(one.rules, forwards, partners);
  Fingerprints prints(one.rules, one.work);
  const Finding found = palindrome_by_rules(one.rules, forwards, backwards, prints, one.work);
  return substring_of(found, {Engine::kFingerprints, prints.error_bound()});
}

LongestSubstring answer_squares(const Operand& text, const QueryOptions& options) {
  OneText one(text, options);
  if (choose_for_longest("squares", options.engine, letters_in(one.a) * kSquareStepsPerLetter,
                         one.a.rules() * kStepsPerRule, one.work) == Engine::kScan) {
    return substring_of(scan_for_square(one.a.readable(), one.operation.budget(), one.work), {Engine::kScan});
  }
  const BalancedText rules = one.a.load(one.rules);
  Fingerprints prints(one.rules, one.work);
  const Finding found = square_by_rules(one.rules, rules, prints, one.work);
  return substring_of(found, {Engine::kFingerprints, prints.error_bound()});
}

}  // namespace slpack::queries
