// The hot kernels and the buffer pool, on simulated data.

#include <benchmark/benchmark.h>

#include <random>

#include "archive/parse/kmer_sampler.hpp"
#include "grammar/trees/history.hpp"
#include "storage/paged_array.hpp"
#include "text/fasta/lines.hpp"
#include "text/symbols/letters.hpp"

namespace slpack {
namespace {

constexpr std::size_t kLetters = 256 * kKiB;

struct Bases {
  Bases() {
    std::mt19937_64 random(1);
    for (std::uint8_t& letter : letters) letter = "ACGT"[random() % 4];
    symbols::pack_letters(letters, {}, packed.data(), 0);
  }

  std::vector<std::uint8_t> letters = std::vector<std::uint8_t>(kLetters + symbols::kSlack);
  symbols::PackedBuffer packed{kLetters};
  symbols::PackedBuffer other{kLetters};
};

/// Runs `kernel` on the bases, and counts `letters` for each call.
template <typename Kernel>
void time_kernel(benchmark::State& state, std::int64_t letters, const Kernel& kernel) {
  Bases bases;
  for ([[maybe_unused]] const auto iteration : state) {
    kernel(bases);
    benchmark::ClobberMemory();
  }
  state.SetItemsProcessed(static_cast<std::int64_t>(state.iterations()) * letters);
}

void pack(benchmark::State& state) {
  time_kernel(state, kLetters,
              [](Bases& bases) { symbols::pack_letters(bases.letters, {}, bases.other.data(), 1); });
}

void unpack(benchmark::State& state) {
  time_kernel(state, kLetters,
              [](Bases& bases) { symbols::unpack_letters(bases.packed.data(), 1, bases.letters); });
}

void reverse_complement(benchmark::State& state) {
  time_kernel(state, state.range(0), [&](Bases& bases) {
    symbols::copy_bases(bases.packed.data(), 1, state.range(0), true, bases.other.data(), 2);
  });
}

void extend_match(benchmark::State& state) {
  time_kernel(state, kLetters, [](Bases& bases) {
    benchmark::DoNotOptimize(
        symbols::common_prefix(bases.packed.data(), 1, bases.packed.data(), 1, kLetters));
  });
}

void sample_kmers(benchmark::State& state) {
  const parse::KmerSampler sampler(22, 32);
  time_kernel(state, kLetters, [&](Bases& bases) {
    for (std::size_t at = 0; at < kLetters; at += symbols::kBasesInWord)
      benchmark::DoNotOptimize(sampler.picks(bases.packed.data(), at));
  });
}

void lay_out_lines(benchmark::State& state) {
  const fasta::Stretch stretch{.residues = kLetters, .width = 60, .line_end = "\n"};
  std::vector<std::uint8_t> text(fasta::stretch_bytes(stretch));
  time_kernel(state, kLetters, [&](Bases& bases) { fasta::render(stretch, 0, bases.letters.data(), text); });
}

struct Scratch {
  storage::MemoryBudget budget{kGiB};
  storage::Workspace workspace{storage::real_file_system(), budget, "."};
  std::mt19937_64 random{1};
};

/// The argument is the percentage of the pages that are resident.
void buffer_pool(benchmark::State& state) {
  constexpr std::uint64_t kValues = 128 * kKiB;
  Scratch scratch;
  storage::PagedArray<std::uint64_t> values(scratch.workspace, {kValues * 8 * state.range(0) / 100});
  values.grow_to(kValues, 1);
  for ([[maybe_unused]] const auto iteration : state)
    benchmark::DoNotOptimize(values.get(scratch.random() % kValues));
}

/// A copy of 5,000 bases and a substitution.
void grammar_copy(benchmark::State& state) {
  Scratch scratch;
  const Bases bases;
  grammar::Store store(scratch.workspace, {{kGiB / 2}, {kMiB}, {.tree = static_cast<Tree>(state.range(0))}});
  grammar::History history(store, symbols::Alphabet::kBases);
  history.append_literals(bases.packed.data(), 0, kLetters);
  for ([[maybe_unused]] const auto iteration : state) {
    history.append_copy({scratch.random() % (history.end().value - 5000)}, 5000, false);
    history.append_literals(bases.packed.data(), 0, 1);
  }
}

BENCHMARK(pack);
BENCHMARK(unpack);
BENCHMARK(reverse_complement)->Arg(100)->Arg(kLetters);
BENCHMARK(extend_match);
BENCHMARK(sample_kmers);
BENCHMARK(lay_out_lines);
BENCHMARK(buffer_pool)->Arg(100)->Arg(10);
BENCHMARK(grammar_copy)->Arg(0)->Arg(1)->Iterations(200'000);

}  // namespace
}  // namespace slpack
