import os
import unittest
from pathlib import Path

import pysam
from fixture import CHR1, CHR2, FILES, OTHER, AnyDoor, InFolder


class Plugin(AnyDoor, InFolder):
    folder = "slpack:all.slp"

    def test_every_file_has_its_bytes_and_seeks(self):
        for name, data in FILES.items():
            with pysam.HFile(f"slpack:all.slp/{name}", "rb") as file:
                self.assertEqual(file.read(len(data) + 1), data)
                self.assertEqual(file.seek(-(len(data) // 3), os.SEEK_END), len(data) - len(data) // 3)
                self.assertEqual(file.read(len(data) + 1), data[len(data) - len(data) // 3 :])

    def test_the_archive_may_lie_anywhere_and_the_sample_go_by_its_name(self):
        self.output("mkdir 'x.slp' && cp all.slp 'x.slp/odd: name' && cp all.slp ./-")
        for url in ("slpack:x.slp/odd: name/a.fa", f"slpack://{self.work}/all.slp/a.fa", "slpack:-/a.fa", "slpack:all.slp/a"):
            self.assertEqual(self.output(f"samtools faidx '{url}' chr2:1-9").split()[1].decode(), CHR2[:9])

    def test_a_sample_goes_by_its_name_though_its_index_is_stored(self):
        self.assertEqual(self.output("samtools faidx slpack:all.slp/own o:2-3"), b">o:2-3\nCG\n")

    def assert_is_reference(self, url, length):
        """samtools finds the index of a reference in one way for SAM with no header, and in another for CRAM."""
        Path("r.sam").write_text("r\t0\tc\t1\t60\t4M\t*\t0\t0\tGATT\t*\n")
        result = self.run_shell(f"samtools view -C -T '{url}' -o r.cram r.sam && samtools view -h -T '{url}' r.cram")
        self.assertEqual(result.stderr, b"", url)
        for part in (f"SN:c\tLN:{length}\t", f"UR:{url}\n", "\tGATT\t"):
            self.assertIn(part, result.stdout.decode())
        self.assertEqual(len(self.output(f"samtools faidx '{url}' c").split()[1]), length)

    def pack_references(self, names):
        Path("odd").mkdir()
        for number, name in enumerate(names):
            Path("odd", name).write_text(f">c\nGATT{'A' * number}\n")
        self.output("slpack compress -q odd -o odd.slp && mkdir 'run#1' && cp odd.slp 'run#1/'")

    def test_names_may_have_what_is_special_in_a_url(self):
        names = ["HG1.fa", "HG1#1.fa", "HG1#2#x.fa", "HG1?.fa", "#.fa", "a b&c=%.fa", "HG1%232.fa", "HG1#2.fa"]
        self.pack_references(names)
        for number, name in enumerate(names):
            self.assert_is_reference(f"slpack:odd.slp/{name}", 4 + number)
        for url in ("odd.slp/HG1#1", "odd.slp/HG1%231.fa", "run#1/odd.slp/HG1#1.fa", "run%231/odd.slp/HG1%231.fa"):
            self.assert_is_reference(f"slpack:{url}", 5)

    def test_an_index_in_the_working_folder_is_never_taken(self):
        self.pack_references(["a.fa", "HG1#1.fa"])
        for name in ("a.fa.fai", "HG1.fai", "HG1%231.fa.fai"):
            Path(name).write_text("c\t99\t3\t99\t100\n")
        self.assert_is_reference("slpack:odd.slp/a.fa", 4)
        self.assert_is_reference("slpack:odd.slp/HG1%231.fa", 5)
        self.assertIn("write %23 for #", self.failure("samtools view -T 'slpack:odd.slp/HG1#1.fa' r.sam"))

    def test_a_sample_never_gets_the_index_of_one_whose_name_was_cut_to_its_own(self):
        self.pack_references(["HG1.fa", "HG1#1.fa"])
        pysam.HFile("slpack:odd.slp/HG1.fai#1.fa", "rb").close()
        self.assertRaises(OSError, pysam.FastaFile, "slpack:odd.slp/HG1")
        with pysam.FastaFile("slpack:odd.slp/HG1") as file:
            self.assertEqual(file.lengths, [4])

    def test_a_forked_child_refuses_an_archive_that_was_replaced(self):
        with pysam.FastaFile("slpack:all.slp/a.fa") as file:
            self.output("sed 2y/ACGT/CGTA/ plain/a.fa > a.fa && slpack compress -qf a.fa -o all.slp")
            child = os.fork()
            if child == 0:
                is_refused = False
                try:
                    file.fetch("chr2")
                except (OSError, ValueError):
                    is_refused = True
                finally:
                    os._exit(0 if is_refused else 1)
            self.assertEqual(os.waitpid(child, 0)[1], 0)
            self.assertEqual(file.fetch("chr1"), CHR1)

    def test_errors_give_the_cause(self):
        for url, cause in {"all.slp/protien": "did you mean protein", "all.slp": "slpack:ARCHIVE/FILE", "./all.slp": "slpack:ARCHIVE/FILE",
                           "gone.slp/a.fa": "gone.slp: No such file", "plain/a.fa/a.fa": "not a"}.items():
            self.assertIn(cause, self.failure(f"samtools faidx slpack:{url} chr1:1-9"))

    def test_a_missing_companion_is_no_error(self):
        with self.assertRaises(FileNotFoundError):
            pysam.HFile("slpack:all.slp/a.fa.gzi", "rb")
        self.assertEqual(self.run_shell("samtools faidx slpack:all.slp/a.fa chr1:1-9").stderr, b"")

    def test_writes_are_refused(self):
        before = Path("all.slp").read_bytes()
        self.assertIn("read-only", self.failure("echo '@CO\tx' | samtools view -h -o slpack:all.slp/new.sam"))
        self.assertEqual(Path("all.slp").read_bytes(), before)

    def test_settings_come_from_the_environment_and_its_config_file(self):
        Path("small.toml").write_text('[general]\nmemory = "1M"\n')
        command = "samtools faidx slpack:all.slp/a.fa chr1:1-9"
        self.assertIn("SLPACK_MEMORY", self.failure(f"SLPACK_MEMORY=lots {command}"))
        self.assertIn("memory", self.failure(f"SLPACK_CONFIG=small.toml {command}"))
        self.output(f"SLPACK_MEMORY=64M {command}")

    def test_damage_is_an_error(self):
        self.damage_bases()
        self.assertIn("damaged archive", self.failure("samtools faidx slpack:hurt.slp/a.fa chr1"))

    def test_streams_share_one_archive(self):
        files = [self.enterContext(pysam.FastaFile(f"slpack:{path}/a.fa")) for path in ("all.slp", "./all.slp") * 20]
        self.assertEqual({file.fetch("chr2") for file in files}, {CHR2})
        held = [link for link in Path("/proc/self/fd").iterdir() if link.resolve() == (self.work / "all.slp").resolve()]
        self.assertEqual(len(held), 1)

    def test_an_append_shows_in_new_streams_and_spares_old_ones(self):
        with pysam.FastaFile("slpack:all.slp/a.fa") as old:
            self.output("cp 'plain/b c#1.fna' new.fa && slpack append -q all.slp new.fa")
            with pysam.FastaFile("slpack:all.slp/new.fa") as new:
                self.assertEqual(new.fetch("chr1"), OTHER)
            self.assertEqual(old.fetch("chr1"), CHR1)


unittest.main()
