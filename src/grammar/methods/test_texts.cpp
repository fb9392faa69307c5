#include "grammar/methods/test_texts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <random>

#include "slpack/error.hpp"
#include "util/nearest.hpp"

namespace slpack::methods {
namespace {

using Write = std::function<void(std::string_view)>;

/// The longest Fibonacci word below 2^63 letters.
constexpr std::uint64_t kLastFibonacci = 92;

void require_n(std::string_view kind, std::uint64_t n, std::uint64_t least, std::uint64_t most) {
  if (n < least || n > most)
    throw Error(fmt::format("{} takes an N from {} to {}, not {}", kind, least, most, n));
}

void write_fibonacci(const GenerateRequest& request, const Write& write) {
  require_n("fibonacci", request.n, 1, kLastFibonacci);
  std::vector<std::string> words = {"", "b", "a"};
  while (words.back().size() < 32 * kKiB) words.push_back(words.back() + words[words.size() - 2]);
  for (std::vector<std::uint64_t> stack = {request.n}; !stack.empty();) {
    const std::uint64_t n = stack.back();
    stack.pop_back();
    if (n < words.size()) {
      write(words[n]);
    } else {
      stack.insert(stack.end(), {n - 2, n - 1});
    }
  }
}

std::string random_bases(std::mt19937_64& random, std::uint64_t count) {
  std::string bases(count, ' ');
  for (std::uint64_t i = 0, bits = 0; i < count; ++i, bits >>= 2) {
    if (i % 32 == 0) bits = random();
    bases[i] = "ACGT"[bits % 4];
  }
  return bases;
}

void write_random(const GenerateRequest& request, const Write& write) {
  std::mt19937_64 random(request.seed);
  for (std::uint64_t left = request.n; left != 0; left -= std::min(left, 64 * kKiB))
    write(random_bases(random, std::min(left, 64 * kKiB)));
}

/// Kurpilyansky 2014, Theorem 5.3.
void write_worst_case(const GenerateRequest& request, const Write& write) {
  require_n("worst-case", request.n, 2, 40);
  const auto block = [&](std::uint64_t index) {
    std::string text;
    for (std::uint64_t bit = request.n; bit-- > 0;) text += (index >> bit & 1) != 0 ? 'B' : 'A';
    return text + 'C';
  };
  const std::uint64_t blocks = std::uint64_t{1} << request.n;
  for (std::uint64_t i = 0; i < blocks; ++i) write(block(i) + (i + 1 < blocks ? 'D' : 'E'));
  write(block(0) + block(1));
  for (std::uint64_t i = 2; i < blocks; ++i) write(block(i - 2) + block(i - 1) + block(i));
}

/// Cicirko, Reguła and Rudnik 2025, section 5: blocks of 2 to n - 1 symbols, each the last with one more, and
/// then the longest again. Past 256, a symbol is two bytes.
void write_adversarial(const GenerateRequest& request, const Write& write) {
  constexpr std::uint64_t kHalf = 128;
  require_n("adversarial", request.n, 3, kHalf * kHalf);
  std::mt19937_64 random(request.seed);
  const std::size_t width = request.n > 2 * kHalf ? 2 : 1;
  const auto spell = [&](std::uint64_t symbol) {
    // The first symbols are letters, so that a small text can be read.
    if (width == 1) return std::string(1, static_cast<char>(symbol + 'a'));
    return std::string{static_cast<char>(symbol / kHalf), static_cast<char>(kHalf + symbol % kHalf)};
  };
  std::string longest = spell(0);
  // Each block as how many bytes had been put in front by then, and its size.
  std::vector<std::pair<std::size_t, std::size_t>> blocks;
  std::size_t added_before = 0;
  for (std::uint64_t symbol = 1; symbol + 1 < request.n; ++symbol) {
    const bool goes_left = request.both_sides && random() % 2 == 0;
    longest.insert(goes_left ? 0 : longest.size(), spell(symbol));
    added_before += goes_left ? width : 0;
    blocks.emplace_back(added_before, longest.size());
  }
  blocks.push_back(blocks.back());
  // The standard's shuffle differs between libraries.
  for (std::size_t i = blocks.size(); request.shuffle && i > 1; --i)
    std::swap(blocks[i - 1], blocks[random() % i]);
  for (const auto& [before, size] : blocks)
    write(std::string_view(longest).substr(added_before - before, size));
}

/// Each segment of a haplotype is that of an earlier one with a few new substitutions and indels. It is
/// made again from seeds whenever it is needed, so nothing is held.
std::string haplotype_segment(std::uint64_t seed, std::uint64_t haplotype, std::uint64_t size) {
  std::mt19937_64 random(storage::hash_words(seed, haplotype));
  if (haplotype == 0) return random_bases(random, size);
  // An ancestor is on average half as far along, so this goes about ln(haplotype) deep.
  std::string bases = haplotype_segment(seed, random() % haplotype, size);
  for (std::uint64_t i = (size + random() % 2000) / 2000; i != 0 && !bases.empty(); --i) {
    const std::uint64_t at = random() % bases.size();
    const std::uint64_t kind = random() % 20;
    const std::uint64_t added = kind == 0 ? 1 + random() % 8 : (kind == 1 ? 0 : 1);
    const std::uint64_t removed = kind == 1 ? 1 + random() % 8 : (kind == 0 ? 0 : 1);
    bases.replace(at, removed, random_bases(random, added));
  }
  return bases;
}

void write_haplotypes(const GenerateRequest& request, const Write& write) {
  constexpr std::uint64_t kSegment = 32 * kKiB;
  constexpr std::size_t kWidth = 80;
  for (std::uint64_t haplotype = 0; haplotype < request.n; ++haplotype) {
    write(fmt::format(">hap{} simulated\n", haplotype));
    std::string rest;
    for (std::uint64_t at = 0; at < request.length; at += kSegment) {
      rest += haplotype_segment(storage::hash_words(request.seed, at), haplotype,
                                std::min(kSegment, request.length - at));
      std::string lines;
      std::size_t used = 0;
      for (; rest.size() - used >= kWidth; used += kWidth) lines.append(rest, used, kWidth) += '\n';
      rest.erase(0, used);
      write(lines);
    }
    if (!rest.empty()) write(rest + '\n');
  }
}

struct TextKind {
  std::string_view name;
  void (*write)(const GenerateRequest&, const Write&);
};
constexpr std::array<TextKind, 5> kTextKinds{{{"fibonacci", write_fibonacci},
                                              {"random", write_random},
                                              {"worst-case", write_worst_case},
                                              {"adversarial", write_adversarial},
                                              {"haplotypes", write_haplotypes}}};

}  // namespace

void write_test_text(const GenerateRequest& request, const Write& write) {
  Nearest nearest(request.kind, 100);
  for (const TextKind& kind : kTextKinds) {
    if (kind.name == request.kind) return kind.write(request, write);
    nearest.offer(kind.name);
  }
  throw Error("unknown kind of text '" + request.kind + "'" + nearest.hint());
}

slp::Symbol fibonacci_rules(slp::Slp& slp, std::uint64_t n) {
  require_n("fibonacci", n, 1, kLastFibonacci);
  slp::Symbol previous = 'b';
  slp::Symbol word = 'a';
  for (std::uint64_t i = 2; i < n; ++i) previous = std::exchange(word, slp.pair(word, previous));
  return n == 1 ? previous : word;
}

}  // namespace slpack::methods
