import os
import shutil

import pytest

import slpack


def test_compress_append_merge_and_restore(genomes, tmp_path):
    a, b = genomes.files.values()
    stats = slpack.compress([a], tmp_path / "1.slp", memory="64M", threads=1, tmp=tmp_path)
    assert stats[:3] == (1, a.stat().st_size, (tmp_path / "1.slp").stat().st_size)
    slpack.append(tmp_path / "1.slp", str(b), best=True, memory=128 << 20)
    slpack.compress(os.fsencode(b), tmp_path / "2.slp", name="c")
    slpack.merge([tmp_path / "1.slp", tmp_path / "2.slp"], tmp_path / "all.slp")
    assert slpack.verify(tmp_path / "all.slp").samples == 3
    assert slpack.verify(tmp_path / "all.slp", against=[a, b]).samples == 2
    with pytest.raises(slpack.NotFound):
        slpack.verify(tmp_path / "2.slp", against=a)
    with pytest.raises(ValueError, match="against"):
        slpack.verify(tmp_path / "2.slp", name="c")

    slpack.decompress(tmp_path / "all.slp", tmp_path / "out", ["a", "c"])
    assert [file.read_bytes() for file in sorted((tmp_path / "out").iterdir())] == [a.read_bytes(), b.read_bytes()]
    with pytest.raises(ValueError):
        slpack.decompress(tmp_path / "all.slp", tmp_path / "none", [])


def test_exclude_leaves_files_out(tmp_path):
    folder, output = tmp_path / "in", tmp_path / "x.slp"
    folder.mkdir()
    for name in ("a.fa", "b.fa", "notes.txt"):
        (folder / name).write_text(">r\nACGT\n")
    slpack.compress(folder, output, exclude=["b.*", "*.txt"])
    slpack.append(output, folder, exclude=["a.*", "*.txt"])
    assert slpack.open(output).keys() == ["a", "b"]
    with pytest.warns(slpack.SlpackWarning, match="notes.txt: excluded"):
        slpack.verify(output, against=folder, exclude="*.txt")
    with pytest.raises(ValueError, match="against"):
        slpack.verify(output, exclude="*.txt")


def test_options_reach_the_library(genomes, tmp_path, monkeypatch):
    a, output = genomes.files["a"], tmp_path / "x.slp"
    slpack.compress(a, output, name_by="folder", method="repair")
    with slpack.open(output) as archive:
        assert (archive.keys(), archive.info.method) == ([a.parent.name], "repair")
    with pytest.raises(slpack.Error, match="exists"):
        slpack.compress(a, output)
    tar = shutil.make_archive(tmp_path / "genomes", "tar", a.parent, a.name)
    slpack.compress(tar, output, overwrite=True, members=True, settings={"budget.by_need": False})
    assert slpack.open(output).keys() == ["a"]

    with pytest.raises(slpack.Error, match="lots"):
        slpack.open(output, memory="lots")
    with pytest.raises(slpack.Error, match="parser.kmer"):
        slpack.open(output, settings={"parser.kmer": 7})
    with pytest.raises(slpack.Error, match="nowhere"):
        slpack.verify(output, tmp=tmp_path / "nowhere")
    with pytest.raises(slpack.Error, match="none.toml"):
        slpack.open(output, config=tmp_path / "none.toml")
    monkeypatch.setenv("SLPACK_TMP", str(tmp_path / "elsewhere"))
    with pytest.raises(slpack.Error, match="elsewhere"):
        slpack.verify(output)


def test_too_little_memory_has_its_own_error(repeats, tmp_path):
    with pytest.raises(slpack.BudgetTooSmall):
        slpack.compress(repeats.with_suffix(".fa"), tmp_path / "x.slp", method="repair", memory="40M")


def test_warnings_point_at_the_caller(tmp_path):
    (tmp_path / "twice.fa").write_text(">r\nACGT\n>r\nACGT\n")
    with pytest.warns(slpack.SlpackWarning, match="twice") as caught:
        slpack.compress(tmp_path / "twice.fa", tmp_path / "x.slp")
    assert caught[0].filename == __file__


def test_progress_is_reported(genomes):
    seen = []
    stats = slpack.verify(genomes.path, progress=lambda done, total: seen.append((done, total)))
    assert seen == sorted(seen) and 0 < seen[-1][0] <= seen[-1][1] == stats.output_bytes


def test_scratch_files_leave_no_trace(repeats, tmp_path, monkeypatch, capfd):
    """STXXL, left to itself, prints banners and writes logs."""
    monkeypatch.chdir(tmp_path)
    with os.popen(f"cat '{repeats}'") as pipe:  # A pipe is copied to scratch.
        archive = slpack.open(f"/dev/fd/{pipe.fileno()}", tmp=tmp_path)
    assert archive.fetch("r", 2, 6) == "GTAC"
    assert capfd.readouterr() == ("", "") and os.listdir() == []
