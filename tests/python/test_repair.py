import pytest

import slpack


def hurt(path, at):
    data = bytearray(path.read_bytes())
    data[at] ^= 1
    path.with_name("hurt.slp").write_bytes(data)
    return path.with_name("hurt.slp")


def test_parity_brings_back_every_byte(genomes, tmp_path):
    sound, fixed = tmp_path / "sound.slp", tmp_path / "fixed.slp"
    slpack.compress(genomes.files.values(), sound, settings={"general.parity": 20})
    assert slpack.try_repair(sound).blocks_changed == 0
    damaged = hurt(sound, 10_000)
    expected = slpack.RepairReport(samples=2, size=sound.stat().st_size, blocks_changed=1, fell_back=False)
    assert slpack.try_repair(damaged) == expected and sorted(tmp_path.iterdir()) == [damaged, sound]

    report = slpack.repair(damaged, fixed)
    assert report == expected and report.fell_back is False
    assert fixed.read_bytes() == sound.read_bytes()
    with pytest.raises(slpack.Error, match="exists"):
        slpack.repair(damaged, fixed)
    assert slpack.repair(damaged, fixed, overwrite=True) == expected


def test_what_cannot_be_mended_is_kept_only_if_asked(genomes, tmp_path):
    notes, fixed = tmp_path / "notes.txt", tmp_path / "fixed.slp"
    notes.write_text("spared\n")
    slpack.compress([genomes.files["a"], notes], tmp_path / "sound.slp")
    damaged = hurt(tmp_path / "sound.slp", 10_000)
    for keep_going in (False, True):
        with pytest.raises(slpack.DamagedArchive):
            slpack.repair(damaged, fixed, keep_going=keep_going)
        assert fixed.exists() == keep_going
    for keep_going in (False, True):
        with pytest.raises(slpack.DamagedArchive):
            slpack.decompress(fixed, tmp_path / "out", keep_going=keep_going)
        assert [file.read_text() for file in tmp_path.glob("out/*")] == ["spared\n"] * keep_going


def test_a_lost_end_falls_back(genomes, tmp_path):
    path = tmp_path / "cut.slp"
    slpack.compress(genomes.files["a"], path)
    first_size = path.stat().st_size
    slpack.append(path, genomes.files["b"])
    path.write_bytes(path.read_bytes()[: first_size + 100])
    with pytest.warns(Warning, match="added after that is missing"):
        report = slpack.repair(path, tmp_path / "earlier.slp")
    assert report == slpack.try_repair(path)
    assert report.fell_back is True and (report.samples, report.size) == (1, first_size)
