"""The inputs. Real ones come from Debian's packages, which are unpacked and not installed, and from two public clones."""

import bz2
import gzip
import lzma
import random
import shutil
import subprocess
import sys
from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

Files = Iterator[tuple[str, bytes]]
UNPACKERS: dict[str, Callable[[bytes], bytes]] = {".xz": lzma.decompress, ".gz": gzip.decompress, ".bz2": bz2.decompress}


class Change(NamedTuple):
    at: int
    removed: int
    added: bytes


def unpacked(path: Path) -> bytes:
    return UNPACKERS.get(path.suffix, bytes)(path.read_bytes())


def sequence_of(fasta: bytes) -> bytes:
    return b"".join(line for line in fasta.splitlines() if line[:1] != b">")


def as_record(header: str, bases: bytes, width: int = 80) -> bytes:
    lines = [bases[start : start + width] for start in range(0, len(bases), width)]
    return b"\n".join([f">{header}".encode(), *lines, b""])


class Simulator:
    """Mutates and assembles one reference."""

    def __init__(self, seed: int, reference: bytes) -> None:
        self.random = random.Random(seed)
        self.reference = reference

    def bases(self, count: int) -> bytes:
        return self.random.randbytes(count).translate(b"ACGT" * 64)

    def change(self) -> Change:
        """88 % are substitutions, 0.2 % are structural, and the rest are short indels."""
        while self.reference[at := self.random.randrange(len(self.reference) - 6000)] == ord("N"):
            pass
        lot = self.random.random()
        if lot < 0.88:
            others = b"ACGT".replace(self.reference[at : at + 1], b"")
            return Change(at, 1, bytes([self.random.choice(others)]))
        length = self.random.randrange(50, 5000) if lot > 0.998 else 1 + int(self.random.expovariate(0.3))
        is_deletion = self.random.random() < 0.5
        return Change(at, length, b"") if is_deletion else Change(at, 0, self.bases(length))

    def assembly(self, sample: str, changes: list[Change], contigs: int) -> bytes:
        """The changed reference as contigs on random strands, the longest first."""
        genome = bytearray()
        used = 0
        for change in changes:
            if change.at >= used:
                genome += self.reference[used : change.at] + change.added
                used = change.at + change.removed
        genome += self.reference[used:]
        breaks = sorted(self.random.sample(range(1, len(genome)), contigs - 1))
        parts = []
        for start, end in pairwise([0, *breaks, len(genome)]):
            part = bytes(genome[start:end])
            parts.append(part if self.random.random() < 0.5 else part[::-1].translate(bytes.maketrans(b"ACGT", b"TGCA")))
        by_length = enumerate(sorted(parts, key=len, reverse=True), 1)
        return b"".join(as_record(f"{sample}#ctg{number} length={len(part)}", part) for number, part in by_length)


@dataclass
class Workloads:
    root: Path

    def __post_init__(self) -> None:
        self.root.mkdir(parents=True, exist_ok=True)

    def files(self, name: str) -> list[Path]:
        """Makes the workload if it is not there."""
        folder = self.root / name
        if not folder.exists():
            unfinished = self.root / f"{name}.unfinished"
            shutil.rmtree(unfinished, ignore_errors=True)
            unfinished.mkdir()
            for file_name, part in WORKLOADS[name].make(self):
                with (unfinished / file_name).open("ab") as file:
                    file.write(part)
            unfinished.rename(folder)
        return sorted(folder.iterdir())

    def package(self, name: str) -> Path:
        folder = self.root / ".packages" / name
        if not (folder / "usr").exists():
            folder.mkdir(parents=True, exist_ok=True)
            subprocess.run(f"apt-get -qq download {name} && dpkg-deb -x *.deb .", shell=True, cwd=folder, check=True)
        return folder

    def examples(self, package: str, pattern: str) -> Iterator[tuple[Path, bytes]]:
        folder = self.package(f"{package}-doc" if package == "augustus" else f"{package}-examples")
        for path in sorted((folder / "usr/share/doc" / package).glob(pattern)):
            yield path, unpacked(path)

    def cloned(self, repository: str, pattern: str) -> list[Path]:
        paths = sorted(path for path in (self.root / repository).glob(pattern) if path.is_file())
        if not paths:
            sys.exit(f"{self.root / repository} has no {pattern}; docs/benchmarks.md says how to clone it")
        return paths

    def example(self, package: str, pattern: str) -> bytes:
        return next(self.examples(package, pattern))[1]


def bacteria(source: Workloads) -> Files:
    for pattern, depth in (("examples/?.*/references/*.gz", 1), ("examples/?.*/*.fasta.gz", 0)):
        for path, text in source.examples("ragout", pattern):
            yield f"{path.parents[depth].name}_{path.name.partition('.')[0]}.fa", text
    for path, text in source.examples("kleborate", "examples/data/*.xz"):
        yield f"K.Pneumoniae_{path.name.partition('.')[0]}.fa", text


def from_smalt(file_name: str, name: str) -> Callable[[Workloads], Files]:
    return lambda source: iter([(file_name, source.example("smalt", f"test/data/{name}.fa.gz"))])


def chrx_bases(source: Workloads) -> bytes:
    return sequence_of(source.files("chrx")[0].read_bytes())


def pylori(source: Workloads) -> Files:
    for _, text in source.examples("ragout", "examples/H.Pylori/references/*.gz"):
        yield "pylori.txt", sequence_of(text)


def isolates(source: Workloads) -> Files:
    simulator = Simulator(1, sequence_of(source.example("ragout", "examples/S.Aureus/references/COL.fasta.gz")))
    tree: list[list[Change]] = [[]]
    for number in range(400):
        parent = simulator.random.choice(tree)
        tree.append(sorted(parent + [simulator.change() for _ in range(150)]))
        yield f"iso{number:03}.fa", simulator.assembly(f"iso{number:03}", tree[-1], 60)


def pangenome(source: Workloads, size: int) -> Files:
    """The Li-Stephens model: each haplotype copies earlier ones in stretches, and has changes of its own."""
    simulator = Simulator(2, chrx_bases(source))
    length = len(simulator.reference)
    yield "hap00.fa", as_record("hap00#chrX", simulator.reference)
    haplotypes: list[list[Change]] = [[]]
    for number in range(1, size):
        changes = [simulator.change() for _ in range(int(length * 0.001 / number))]
        position = 0
        while position < length:
            stretch = 1 + int(simulator.random.expovariate(0.0004 / number))
            copied = simulator.random.choice(haplotypes)
            first, end = (bisect_left(copied, Change(at, 0, b"")) for at in (position, position + stretch))
            changes += copied[first:end]
            position += stretch
        haplotypes.append(sorted(changes))
        yield f"hap{number:02}.fa", simulator.assembly(f"hap{number:02}", haplotypes[-1], 8)


def mammal(source: Workloads) -> Files:
    simulator = Simulator(3, chrx_bases(source).lower())
    for number in range(24):
        chromosome = bytearray()
        while len(chromosome) < (244 - 10 * number) * 10**6:
            start = simulator.random.randrange(len(simulator.reference) - 2000)
            chromosome += simulator.bases(simulator.random.randrange(18000))
            chromosome += simulator.reference[start : start + simulator.random.randrange(2000)]
        yield "mammal.fa", as_record(f"chr{number + 1}", bytes(chromosome), 60)


def haplotypes(source: Workloads, count: int) -> Files:
    """The mammal, and haplotypes that each differ from it in one base of 1,000: nine in ten of those are common.

    They have only substitutions, which leave the lines as they are, so that they are quick enough to pipe.
    """
    others = bytes.maketrans(b"ACGTacgt", b"CGTAcgta")
    records = source.files("mammal")[0].read_bytes().split(b">")[1:]
    for number in range(count):
        lots = random.Random(number)
        for record in records:
            header, _, reference = record.partition(b"\n")
            lines = bytearray(reference)
            common = random.Random(header).choices(range(len(lines)), k=len(lines) * 18 // 10_000)
            own = lots.choices(range(len(lines)), k=len(lines) // 10_000)
            for at in own + lots.sample(common, len(common) // 2) if number else []:
                lines[at] = others[reference[at]]
            yield f"hap{number}.fa", b">hap%d#%s\n" % (number, header)
            yield f"hap{number}.fa", bytes(lines)


def soft_masked(source: Workloads) -> Files:
    yield "masked.fa", source.example("augustus", "tutorial/data/chr2R.fa")


def gonorrhoeae(source: Workloads) -> Files:
    for path in source.cloned("rase-db-ngonorrhoeae-gisp", "isolates/contigs/*.fa"):
        yield path.name, path.read_bytes()


def covid(source: Workloads) -> Files:
    for path in source.cloned("HCoV-19-Genomics", "consensus_sequences/*"):
        yield "covid.fa", path.read_bytes().removesuffix(b"\n") + b"\n"


def from_package(package: str, name: str, file_name: str) -> Callable[[Workloads], Files]:
    return lambda source: iter([(file_name, unpacked(next(source.package(package).rglob(name))))])


class Workload(NamedTuple):
    is_real: bool
    make: Callable[[Workloads], Files]


WORKLOADS: dict[str, Workload] = {
    "gonorrhoeae": Workload(True, gonorrhoeae),
    "covid": Workload(True, covid),
    "rrna": Workload(True, from_package("microbiomeutil-data", "rRNA16S.gold.fasta", "rrna.fa")),
    "aligned": Workload(True, from_package("microbiomeutil-data", "rRNA16S.gold.NAST_ALIGNED.fasta", "aligned.fa")),
    "proteins": Workload(True, from_package("mmseqs2-examples", "DB.fasta.gz", "proteins.fa")),
    "bacteria": Workload(True, bacteria),
    "chrx": Workload(True, from_smalt("chrX.fa", "hs37chrXtrunc")),
    "at-rich": Workload(True, from_smalt("falciparum.fa", "genome_1")),
    "draft": Workload(True, from_smalt("contigs.fa", "contigs")),
    "soft-masked": Workload(True, soft_masked),
    "isolates": Workload(False, isolates),
    "pangenome16": Workload(False, lambda source: pangenome(source, 16)),
    "pangenome64": Workload(False, lambda source: pangenome(source, 64)),
    "mammal": Workload(False, mammal),
    "herd": Workload(False, lambda source: haplotypes(source, 4)),
    "pylori": Workload(True, pylori),
}
