#include "archive/read/rule_text.hpp"

#include "archive/pages/rule_pages.hpp"
#include "grammar/slp/balance.hpp"
#include "text/symbols/letters.hpp"

namespace slpack::archive {

std::shared_ptr<RuleText> RuleText::of(PageReader& pages, symbols::Alphabet alphabet) {
  SharedRules& shared = pages.container().shared_rules(alphabet);
  const std::lock_guard lock(shared.mutex);
  std::shared_ptr<RuleText> text = shared.text.lock();
  if (!text) shared.text = text = std::make_shared<RuleText>(pages, alphabet);
  return text;
}

RuleText::RuleText(PageReader& pages, symbols::Alphabet alphabet)
    : alphabet_(alphabet),
      slp_(std::make_unique<slp::Slp>(pages.workspace())),
      copies_(pages.workspace()),
      root_(read_rules(pages, alphabet, *slp_,
                       [this](const Copy& copy) {
                         constexpr std::uint64_t kShortest = 32;
                         if (copy.length >= kShortest) copies_.push_back(copy);
                       })),
      expander_(std::make_unique<slp::Expander>(*slp_)) {}

void RuleText::balance_if_it_pays() {
  // Above the height of any balanced grammar.
  constexpr std::uint64_t kDeep = 1024;
  constexpr std::uint64_t kStepsToBalanceARule = 16;
  const std::uint64_t height = slp_->height(root_);
  if (height < kDeep || (descended_ += height) < kStepsToBalanceARule * slp_->end()) return;
  auto balanced = std::make_unique<slp::Slp>(slp_->workspace());
  auto expander = std::make_unique<slp::Expander>(*balanced);
  root_ = slp::balance(*slp_, root_, Paths::kHeavy, *balanced);
  expander_ = std::move(expander);
  slp_ = std::move(balanced);
  descended_ = 0;
}

void RuleText::read(TextPosition from, std::uint64_t count, bool reversed, std::uint8_t* packed,
                    std::uint64_t at) {
  const std::lock_guard lock(mutex_);
  balance_if_it_pays();
  if (alphabet_ == symbols::Alphabet::kBytes) {
    expander_->read(root_, from.value, {packed + at, count});
    return;
  }
  ByteVector letters(std::min(count, 256 * kKiB));
  symbols::PackedBuffer bases(letters.size() / 4 + 1);
  for (std::uint64_t done = 0; done < count; done += letters.size()) {
    letters.resize(std::min<std::uint64_t>(letters.size(), count - done));
    expander_->read(root_, from.value + done, letters);
    symbols::pack_letters(letters, {}, bases.data(), 0);
    symbols::copy_bases(bases.data(), 0, letters.size(), reversed, packed,
                        at + (reversed ? count - done - letters.size() : done));
  }
}

TextPosition RuleText::list_copies(TextPosition from, std::vector<Copy>& copies) {
  constexpr std::uint64_t kAtOnce = 2048;
  const std::lock_guard lock(mutex_);
  const std::uint64_t first = copies_.partition_point([&](const Copy& copy) { return copy.target < from; });
  const std::uint64_t end = std::min(first + kAtOnce, copies_.size());
  for (std::uint64_t i = first; i < end; ++i) copies.push_back(copies_.get(i));
  return end == copies_.size() ? TextPosition{slp_->length(root_)} : copies.back().end();
}

}  // namespace slpack::archive
