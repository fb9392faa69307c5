import itertools
import os
import tracemalloc

import pytest

import slpack


def naive_hits(genomes, pattern, mismatches):
    strands = {"+": pattern, "-": pattern[::-1].translate(str.maketrans("ACGT", "TGCA"))}
    for sample, records in genomes.records.items():
        for header, letters in records.items():
            letters = letters.upper()
            for start, strand in itertools.product(range(len(letters) - len(pattern) + 1), strands):
                end = start + len(pattern)
                misses = sum(map(str.__ne__, letters[start:end], strands[strand]))
                if misses <= mismatches:
                    yield slpack.Hit(sample, header.split()[0], start, end, strand, pattern, misses)


def test_hits_are_those_of_a_naive_scan(genomes, archive):
    near = list(naive_hits(genomes, "GATTACA", 1))
    exact = [hit for hit in near if hit.mismatches == 0]
    assert len(exact) > 10
    assert list(archive.search("GATTACA", mismatches=1)) == near
    assert list(archive.search(b"GATTACA")) == exact
    assert list(archive.search("GATTACA", forward_only=True)) == [hit for hit in exact if hit.strand == "+"]
    assert list(archive.search("GATTACA", max_hits=3)) == exact[:3]
    assert archive.search(["GATTACA", "A" * 40]).counts() == {"GATTACA": len(exact), "A" * 40: 0}


def test_patterns_come_from_files(archive, tmp_path):
    (tmp_path / "sites.fa").write_text(">site\nGAATTCAAACCC\n")
    assert list(archive.search(pattern_files=tmp_path / "sites.fa")) == [("b", "plasmid", 0, 12, "+", "site", 0)]


@pytest.fixture
def plasmids(tmp_path):
    (tmp_path / "p.fa").write_text(">one\nGGATTACAGGCATTNNCCGTAGGCTAAC\n>two\nAAAA\n")
    (tmp_path / "q.fa").write_text(">turned\nTAATCCGTTAGCCTACGGAATGCCTG\n")
    slpack.compress([tmp_path / "p.fa", tmp_path / "q.fa"], tmp_path / "p.slp")
    return slpack.open(tmp_path / "p.slp")


def test_edits_circles_literals_and_samples(plasmids, tmp_path):
    assert list(plasmids.search("GGATTCAGGCA", edits=1)) == [("p", "one", 0, 12, "+", "GGATTCAGGCA", 1)]
    assert [hit[:5] for hit in plasmids.search("TTACAGG", circular=True, samples="q")] == [("q", "turned", 22, 29, "-")]
    assert [hit.start for hit in plasmids.search("NN", literal=True, forward_only=True)] == [14]
    (tmp_path / "list").write_text("p\n")
    assert list(plasmids.search("TACGG", samples_from=tmp_path / "list").by_sample()) == [("p", None, {"TACGG": 1})]
    assert list(plasmids.search(["AAAA", "TACGG"]).by_record()) == [
        ("p", "one", {"AAAA": 0, "TACGG": 1}), ("p", "two", {"AAAA": 1, "TACGG": 0}), ("q", "turned", {"AAAA": 0, "TACGG": 1})]
    with pytest.raises(ValueError, match="samples is empty"):
        plasmids.search("ACGT", samples=[])


def test_amplicons(plasmids):
    pair = [("assay", "GGATTACAGG", "GTTAGCCTAA")]
    assert list(plasmids.amplicons(primers=pair, mismatches=1, circular=True)) == [
        ("p", "one", 0, 28, "+", "assay", 0, 1, "GGATTACAGGCATTNNCCGTAGGCTAAC"),
        ("q", "turned", 6, 32, "-", "assay", 0, 1, "GGATTACAGGCATTCCGTAGGCTAAC")]
    assert [row.counts for row in plasmids.amplicons("GGATT", "GTTAG").by_sample()] == [{"GGATT_GTTAG": 1}, {"GGATT_GTTAG": 0}]
    assert list(plasmids.amplicons("GGATT", "GTTAG", max_length=27)) == []
    with pytest.raises(ValueError, match="both"):
        plasmids.amplicons("GGATT")


def test_codes_in_the_genome_and_exact_ends(plasmids):
    assert list(plasmids.search("GCATTAGCCGT")) == []
    assert [hit[:5] for hit in plasmids.search("GCATTAGCCGT", ambiguous=True)] == [("p", "one", 9, 20, "+")]
    assert [product[2:4] for product in plasmids.amplicons("GCATTAGCC", "GTIAGC", ambiguous=True)] == [(9, 28)]
    assert [len(list(plasmids.amplicons("GGATTACTGG", "GTTAGCCT", mismatches=1, exact_end=end))) for end in (2, 3)] == [1, 0]


def test_dna_among_proteins_gets_a_warning(tmp_path):
    (tmp_path / "m.fa").write_text(">gene\nGGATTACAGGCATT\n>product\nMKVLAAGIVGLLLAQWERTYHPFESNDC\n")
    slpack.compress([tmp_path / "m.fa"], tmp_path / "m.slp")
    with pytest.warns(Warning, match="sample m is stored as protein"):
        list(slpack.open(tmp_path / "m.slp").search("CCTGTAAT"))


def test_bad_requests_name_their_fault(archive):
    with pytest.raises(ValueError, match="mismatches cannot be -1"):
        next(archive.search("ACGT", mismatches=-1))
    with pytest.raises(TypeError, match="max_hits cannot be 'all'"):
        next(archive.search("ACGT", max_hits="all"))
    with pytest.raises(slpack.Error, match="pattern"):
        next(archive.search(""))


def test_the_archive_may_be_used_within_a_search(repeats):
    archive = slpack.open(repeats, memory="64M")
    for hit in itertools.islice(archive.search("ACGT"), 3):
        assert archive.fetch(hit.record, hit.start, hit.end) == "ACGT"
        assert next(archive.search("GTAC")).start == 2
    pairs = zip(archive.search("ACGT", forward_only=True), archive.search("CGTA", forward_only=True))
    assert {b.start - a.start for a, b in itertools.islice(pairs, 20_000)} == {1}


def test_hits_do_not_pile_up(repeats):
    tracemalloc.start()
    with slpack.open(repeats).search("ACGT") as search:
        next(search)
        assert slpack.open(repeats).search("ACGT").counts() == {"ACGT": 6_000_000}  # Time for it to run ahead.
        assert next(itertools.islice(search, 20_000, None)).start == 40_000
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4 << 20


def test_an_abandoned_search_leaves_no_threads(repeats):
    archive = slpack.open(repeats, threads=2)
    threads = len(os.listdir("/proc/self/task"))
    for _ in range(20):
        for hit in archive.search("ACGT"):
            break
    assert hit.start == 0
    assert len(os.listdir("/proc/self/task")) < threads + 10  # The last few may still be on their way out.


def test_an_empty_choice_of_samples_is_not_taken_for_all(archive):
    with pytest.raises(ValueError, match="samples is empty"):
        archive.search("GAATTC", samples=[], samples_from=iter([]))
