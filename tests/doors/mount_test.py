import ctypes.util
import errno
import os
import signal
import subprocess
import sys
import tarfile
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from fixture import BUILD, CHR1, FILES, INDEXABLE, AnyDoor, InFolder


class Mounting(InFolder):
    def unmount_at_the_end(self, folder):
        self.addCleanup(subprocess.run, ["fusermount3", "-uzq", self.work / folder], stderr=subprocess.DEVNULL)

    def mount(self, arguments, folder="mounted"):
        self.unmount_at_the_end(folder)
        self.output(f"slpack mount {arguments} {folder}")

    def mount_in_foreground(self, *arguments):
        server = self.enterContext(subprocess.Popen([BUILD / "slpack", "mount", "--foreground", *arguments, "mounted"],
                                                    stderr=subprocess.PIPE, text=True))
        self.addCleanup(server.kill)
        self.unmount_at_the_end("mounted")
        self.assertIn("mounted on", server.stderr.readline())
        return server


class MountedFolder(AnyDoor, Mounting):
    folder = "mounted"

    def setUp(self):
        super().setUp()
        self.mount("all.slp")

    def test_it_has_each_file_once_and_the_indexes_of_samtools(self):
        for name in INDEXABLE:
            self.output(f"samtools faidx 'plain/{name}'")
        self.assertEqual(sorted(os.listdir("mounted")), sorted(os.listdir("plain")))
        for name in os.listdir("plain"):
            self.output(f"cmp 'plain/{name}' 'mounted/{name}'")
            self.assertEqual(Path("mounted", name).stat().st_size, Path("plain", name).stat().st_size)

    def test_other_names_are_absent(self):
        for name in ("a", "a.fa.gzi", "a.fa.fai.fai", ".fai", "ragged.fa.fai", "notes.txt.fai"):
            self.assertRaises(FileNotFoundError, os.stat, f"mounted/{name}")

    def test_minimap2_aligns(self):
        self.assert_same_output("minimap2 -c -t 1 FOLDER/a.fa 'FOLDER/b c#1.fna'")

    def test_threads_read_at_once(self):
        file = self.enterContext(open("mounted/a.fa", "rb"))
        starts = range(len(FILES["a.fa"]) - 1, 0, -4999)
        with ThreadPoolExecutor(16) as threads:
            parts = list(threads.map(lambda start: os.pread(file.fileno(), 7000, start), starts))
        self.assertEqual(parts, [FILES["a.fa"][start : start + 7000] for start in starts])

    def test_writes_are_refused(self):
        for command in ("echo >> mounted/a.fa", "touch mounted/new", "rm -f mounted/a.fa", "chmod 777 mounted/a.fa"):
            self.assertIn("Read-only file system", self.failure(command))

    def test_it_is_for_this_user_alone(self):
        line, = (line for line in Path("/proc/mounts").read_text().splitlines() if f" {self.work.resolve()}/mounted " in line)
        self.assertIn(f"user_id={os.getuid()},", line)
        self.assertNotIn("allow_other", line)
        self.assertEqual(Path("mounted/a.fa").stat().st_mode & 0o777, 0o400)

    def test_an_append_changes_nothing(self):
        self.output("cp plain/a.fa new.fa && slpack append -q all.slp new.fa && cmp plain/a.fa mounted/a.fa")
        self.assertFalse(Path("mounted/new.fa").exists())


class Command(Mounting):
    def test_unmounting_ends_it(self):
        server = self.mount_in_foreground("all.slp")
        self.assertTrue(os.path.ismount("mounted"))
        self.output("fusermount3 -u mounted")
        self.assertEqual(server.wait(30), 0)

    def test_signals_unmount_it_though_it_is_in_use(self):
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            signal.signal(number, signal.SIG_DFL)  # One that is ignored would stay so in the server.
            server = self.mount_in_foreground("all.slp")
            descriptor = os.open("mounted/a.fa", os.O_PATH)
            server.send_signal(number)
            self.assertEqual(server.wait(30), 0)
            os.close(descriptor)
            self.assertEqual(os.listdir("mounted"), [])

    def test_a_killed_one_is_recognised(self):
        server = self.mount_in_foreground("all.slp")
        server.kill()
        server.wait()
        self.assertIn("fusermount3 -u", self.failure("slpack mount all.slp mounted"))

    def test_errors_reach_the_caller(self):
        for arguments, cause in {"gone.slp mounted": "gone.slp", "plain/a.fa mounted": "plain/a.fa", "all.slp plain": "not empty",
                                 "all.slp plain/a.fa": "not a folder", "all.slp mounted --memory 1M": "memory"}.items():
            for flag in ("", "--foreground"):
                result = self.run_shell(f"slpack mount {flag} {arguments}")
                self.assertEqual((result.returncode, result.stderr.count(b"\n")), (2, 1), result.stderr)
                self.assertIn(cause, result.stderr.decode())
        self.assertFalse(Path("mounted").exists())

    def test_it_keeps_no_pipe_of_the_caller_and_outlasts_its_input(self):
        self.mount("- 7>&1 < all.slp")
        self.output("cmp plain/a.fa mounted/a.fa")

    def test_it_may_hide_its_own_archive_if_forced(self):
        self.output("mkdir both && cp all.slp 'both/a,b.slp'")
        self.mount("-f both/a,b.slp", "both")
        self.output("cmp plain/a.fa both/a.fa")

    def test_damage_gives_eio_and_never_wrong_bytes(self):
        self.damage_bases()
        server = self.mount_in_foreground("hurt.slp")
        refused = 0
        with open("mounted/a.fa", "rb") as file:
            for start in range(0, len(CHR1), 16384):
                try:
                    part = os.pread(file.fileno(), 4096, start)
                except OSError as error:
                    self.assertEqual(error.errno, errno.EIO)
                    refused += 1
                else:
                    self.assertEqual(part, FILES["a.fa"][start : start + 4096])
        self.assertGreater(refused, 0)
        self.assertIn("damaged archive", server.stderr.readline())
        self.output("cmp plain/notes.txt mounted/notes.txt")

    def test_it_lists_100000_samples_in_64m(self):
        count = 100_000
        with open("many.tar", "wb") as tar:
            for number in range(count):
                member = tarfile.TarInfo(f"{number}.fa")
                member.size = 8
                tar.write(member.tobuf(tarfile.USTAR_FORMAT) + b">r\nACGT\n".ljust(512, b"\0"))
            tar.write(bytes(1024))
        self.output("slpack compress -q --members many.tar -o many.slp")
        server = self.mount_in_foreground("many.slp", "--memory", "64M")
        self.assertEqual(self.output("cat mounted/76543.fa.fai"), b"r\t4\t3\t4\t5\n")
        sizes = [(entry.name, entry.stat().st_size) for entry in os.scandir("mounted")]
        self.assertTrue(sizes == [pair for number in range(count) for pair in ((f"{number}.fa", 8), (f"{number}.fa.fai", 10))])
        peak_kib = int(Path(f"/proc/{server.pid}/status").read_text().split("VmHWM:")[1].split()[0])
        self.assertLess(peak_kib, 64 * 1024)

    def test_either_soname_of_libfuse_serves(self):
        ctypes.CDLL(ctypes.util.find_library("fuse3"))
        library = next(line.split()[-1] for line in Path("/proc/self/maps").read_text().splitlines() if "libfuse3" in line)
        for present, broken in ("34", "43"):
            Path(present).mkdir()
            Path(present, f"libfuse3.so.{present}").symlink_to(library)
            Path(present, f"libfuse3.so.{broken}").touch()
            self.unmount_at_the_end(f"m{present}")
            self.output(f"LD_LIBRARY_PATH={present} slpack mount all.slp m{present} && cmp m{present}/a.fa plain/a.fa")
        self.output("mkdir neither && touch neither/libfuse3.so.{3,4}")
        self.assertRegex(self.failure("LD_LIBRARY_PATH=neither slpack mount all.slp m"), r"so\.4.*so\.3.*install fuse3")

    def test_other_commands_start_without_libfuse(self):
        loaded = self.output("LD_DEBUG=files slpack list all.slp 2>&1")
        self.assertIn(b"libc.so", loaded)
        self.assertNotIn(b"libfuse", loaded)


try:
    os.close(os.open("/dev/fuse", os.O_RDWR))
except OSError as error:
    print(f"Skipped, since there is no FUSE device to use: {error}")
    sys.exit(77)
unittest.main()
