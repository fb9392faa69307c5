import io
import os
import random

import numpy
import pyfaidx
import pysam
import pytest

import slpack


@pytest.mark.parametrize("name", ["a", "b"])
def test_fetch_agrees_with_pysam(genomes, archive, name):
    theirs, ours = pysam.FastaFile(str(genomes.files[name])), archive[name]
    assert (ours.references, ours.lengths, ours.nreferences) == (theirs.references, theirs.lengths, len(theirs))
    rng = random.Random(2)
    for reference, length in zip(theirs.references, theirs.lengths):
        assert reference in ours and ours.get_reference_length(reference) == length
        for bounds in [(), (3,), (None, 5), (0, 0), (length - 1, length + 9), (length + 5, length + 9)]:
            assert ours.fetch(reference, *bounds) == theirs.fetch(reference, *bounds)
        for _ in range(200):
            start = rng.randrange(length)
            end = start + rng.randrange(400)
            assert archive.fetch(reference, start, end, sample=name) == theirs.fetch(reference, start, end)
    for region in ["chr1:1-100", "chr2:9000-9100", "chr2"]:
        assert ours.fetch(region=region) == theirs.fetch(region=region)
    for fasta in (ours, theirs):
        for arguments, error in [(("chr1", -1, 5), ValueError), (("chr1", 6, 5), ValueError), ((), ValueError),
                                 (("chr9", 0, 5), KeyError)]:
            with pytest.raises(error):
                fasta.fetch(*arguments)


def test_records_agree_with_pyfaidx(genomes, archive):
    rng = random.Random(3)
    for name, file in genomes.files.items():
        theirs, ours = pyfaidx.Fasta(str(file)), archive[name]
        assert ours.keys() == list(theirs.keys())
        assert [(r.name, r.long_name, len(r), str(r)) for r in ours] == [
            (r.name, r.long_name, len(r), str(r)) for r in theirs
        ]
        assert list(ours[1]) == [line.seq for line in theirs[1]]
        for _ in range(200):
            start = rng.randrange(140_000)
            end = start + rng.randrange(9, 300)
            a, b = ours["chr1"][start:end], theirs["chr1"][start:end]
            assert a.gc == b.gc
            for x, y in [(a, b), (-a, -b), (a.reverse, b.reverse), (a.complement, b.complement), (a[2:7], b[2:7]),
                         (ours.get_seq("chr1", start + 1, end, rc=True), theirs.get_seq("chr1", start + 1, end, True))]:
                assert (x.seq, x.name, x.start, x.end) == (y.seq, y.name, y.start, y.end)
            assert ours.fetch("chr1", start, end, rc=True) == (-b).seq


def test_a_record_is_sliced_as_a_string_is(genomes, archive):
    record, letters = archive["b"]["plasmid"], genomes.records["b"]["plasmid"]
    bounds = [None, -20, -12, -3, 0, 1, 5, 12, 20]
    for key in (slice(start, stop, step) for start in bounds for stop in bounds for step in (None, 2, -1, -5)):
        assert record[key] == letters[key]
    assert [record[at] for at in (0, 7, -1, numpy.int64(2))] == ["G", "a", "c", "A"]
    assert archive.fetch("plasmid", numpy.int64(1), numpy.uint32(4)) == "AAT"
    assert "TTCaa" in record and "GG" not in record
    with pytest.raises(IndexError, match="12 letters"):
        record[12]


def test_both_ways_to_the_other_strand_agree_on_every_letter(archive_of):
    letters = "ACGT" * 200 + "ABCDGHKMNRSTUVWYX-*abcdghkmnrstuvwyx"
    archive = archive_of({"all.fa": f">r\n{letters}\n".encode()})
    assert -archive[0]["r"][:] == archive.fetch("r", rc=True)


def test_a_long_record_is_read_whole(repeats):
    archive = slpack.open(repeats)
    assert archive.fetch("r", 1) == ("ACGT" * 3_000_000)[1:]
    assert archive.fetch("r", 0, 11_999_999, rc=True) == ("ACGT" * 3_000_000)[1:]
    assert archive[0].open().read() == repeats.with_suffix(".fa").read_bytes()


def test_samples_are_listed_and_found(archive):
    assert archive.keys() == [sample.name for sample in archive] == list(dict(archive)) == ["a", "b"]
    assert archive[-1].name == archive["b.fa"].name == "b"
    assert "a" in archive and "c" not in archive and "" not in archive and archive.get("c") is None
    assert "plasmid" not in archive["a"] and archive["a"].get("plasmid") is None
    assert (archive.info.samples, archive.info.records) == (2, 6)
    assert archive.record("plasmid").sample == "b"
    with pytest.raises(slpack.Error, match="is in 2 samples"):
        archive.fetch("chr1", 0, 5)
    with pytest.raises(slpack.NotFound, match="chr3") as raised:
        archive["a"]["chr3"]
    assert str(raised.value).startswith(archive.filename)
    with pytest.raises(IndexError):
        archive[2]


def test_many_records_are_all_listed(archive_of):
    archive = archive_of({"many.fa": b"".join(b">r%d\n%s\n" % (i, b"A" * (i % 7)) for i in range(5000))})
    assert archive.references == [f"r{i}" for i in range(5000)]
    assert [archive.fetch(name) for name in archive.references] == ["A" * (i % 7) for i in range(5000)]
    assert "" not in archive
    with pytest.raises(slpack.NotFound, match=r"archive\[0\]\['r1'\]"):
        archive["r1"]


def test_a_sample_is_a_binary_file(genomes, archive, tmp_path):
    original = genomes.files["b"].read_bytes()
    rng = random.Random(4)
    with archive["b"].open() as file:
        assert file.name == "b.fa" and list(file) == original.splitlines(keepends=True)
        for _ in range(100):
            at, count = rng.randrange(len(original) + 50), rng.randrange(70_000)
            file.seek(at)
            assert file.read(count) == original[at : at + count]
        assert file.seek(-10, os.SEEK_END) == len(original) - 10 and file.read() == original[-10:]
    assert io.TextIOWrapper(archive["a"].open()).readline() == ">chr1 the first\n"
    pysam.faidx(str(genomes.files["b"]), "--fai-idx", str(tmp_path / "b.fai"))
    assert archive["b"].open_fai().read() == (tmp_path / "b.fai").read_bytes()


def test_proteins_and_other_files(archive_of):
    blob = bytes(range(256)) * 9
    archive = archive_of({"blob.bin": blob, "p.faa": b">p1\nMKVLEEFPQILW\n", "ragged.fa": b">r\nAC\nACGT\nA\n"})
    assert not archive[0].is_fasta and len(archive[0]) == 0 and archive[0].open().read() == blob
    assert archive.fetch(archive[0].name).encode("latin-1") == blob
    assert archive["p"].is_protein and archive["p"]["p1"][1:4] == "KVL"
    for other_strand in (lambda: -archive["p"]["p1"][:], lambda: archive.fetch("p1", rc=True)):
        with pytest.raises(slpack.Error, match="no other strand"):
            other_strand()
    with pytest.raises(slpack.NotIndexable):
        archive["ragged"].open_fai()


def test_names_need_not_be_utf8(archive_of):
    name = os.fsdecode(b"caf\xe9")
    archive = archive_of({name + ".fa": b">r\xff d\xc3\xa9\nGAATTC\n"})
    assert archive.keys() == [name] and archive.references == ["r\udcff"]
    assert archive[name]["r\udcff"].long_name == "r\udcff d\xe9"
    assert archive.fetch(b"r\xff", sample=b"caf\xe9") == "GAATTC"
    assert next(archive.search("GAAT"))[:2] == (name, "r\udcff")
    with pytest.raises(slpack.NotFound, match="x\udcfe"):
        archive.fetch("x\udcfe")


def test_nothing_is_read_after_closing(genomes):
    descriptors = len(os.listdir("/proc/self/fd"))
    with slpack.open(genomes.path) as archive:
        record, search = archive["a"]["chr1"], archive.search("A")
        next(search)
    assert archive.closed and len(os.listdir("/proc/self/fd")) == descriptors
    for use in (lambda: record[:5], lambda: archive.fetch("plasmid"), lambda: list(search), archive.keys):
        with pytest.raises(ValueError, match="closed"):
            use()


def test_bad_archives_are_refused(genomes, tmp_path):
    with pytest.raises(FileNotFoundError, match="none.slp"):
        slpack.open(tmp_path / "none.slp")
    with pytest.raises(slpack.Error, match="a.fa"):
        slpack.open(genomes.files["a"])
    with pytest.raises(ValueError, match="null"):
        slpack.open(f"{genomes.path}\0x")
    damaged = bytearray(genomes.path.read_bytes())
    damaged[len(damaged) // 2] ^= 1
    (tmp_path / "damaged.slp").write_bytes(damaged)
    archive = slpack.open(tmp_path / "damaged.slp")
    for use in (lambda: archive.fetch("chr1@a"), archive["a"].open().read, lambda: list(archive.search("GAATTC")),
                lambda: slpack.verify(archive.filename)):
        with pytest.raises(slpack.DamagedArchive, match="damaged.slp"):
            use()


def test_a_sequence_can_be_made_from_a_string():
    part = -slpack.Sequence("GATTACA")[1:4]
    assert (part, part.name, part.start, part.end) == ("AAT", "", 4, 2)


def test_samples_and_records_are_not_sliced(archive):
    for whole in (archive, archive["a"]):
        with pytest.raises(TypeError, match="slice"):
            whole[0:1]


def test_closing_forgets_the_records_that_were_found(archive):
    assert archive.get_reference_length("plasmid") == 12
    archive.close()
    with pytest.raises(ValueError, match="closed"):
        archive.get_reference_length("plasmid")


def test_flanks_and_circular_records(archive_of):
    archive = archive_of({"a.fa": b">c\nAACCGGTTAC\n>none\n"})
    assert archive.fetch("c", 3, 5, flank=2) == archive.fetch(region="c:4-5", flank=2) == "ACCGGT"
    assert archive.fetch("c", 1, 9, flank=5) == "AACCGGTTAC"
    assert archive.fetch("c", 8, 13, circular=True) == archive.fetch("c", 8, 3, circular=True) == "ACAAC"
    assert archive["a"].fetch(region="c:9-3", circular=True, rc=True) == "GTTGT"
    assert archive.fetch("c", 0, 2, flank=2, circular=True) == "ACAACC"
    assert archive.fetch("none", flank=2, circular=True) == archive.fetch("c", 50, flank=2, circular=True) == ""
    (hit,) = archive.search("TACAAC", circular=True)
    assert archive.fetch(hit.record, hit.start, hit.end, sample=hit.sample, circular=True) == "TACAAC"
    with pytest.raises(ValueError, match="negative"):
        archive.fetch("c", flank=-1)
    with pytest.raises(slpack.NotFound, match="that is a sample.*c@a"):
        archive.fetch("a")
