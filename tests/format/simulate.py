"""Simulated FASTA that leads slpack to write each construct of format 2."""

import string
from random import Random

AMINO_ACIDS = "ACDEFGHIKLMNPQRSTVWY"
COMPLEMENT = str.maketrans("ACGTRYKMacgtrykm", "TGCAYRMKtgcayrmk")
WORDS = "putative ribosomal protein kinase subunit alpha beta transporter membrane hypothetical".split()


def record(header: str, letters: str, width: int = 60, line_end: str = "\n") -> str:
    return f">{header}{line_end}" + "".join(letters[at:at + width] + line_end for at in range(0, len(letters), width))


def other_strand(letters: str) -> str:
    return letters[::-1].translate(COMPLEMENT)


class Simulator(Random):
    def text(self, size: int, letters: str = "ACGT") -> str:
        return "".join(self.choices(letters, k=size))

    def overlaid(self, letters: str, period: int, longest: int, marks: str = "") -> str:
        """With a run about every `period`: of one of `marks`, or without any, of the other case."""
        result, at = list(letters), 0
        while (at := at + self.randint(1, 2 * period)) + longest < len(letters):
            size = self.randint(1, longest)
            result[at:at + size] = self.choice(marks) * size if marks else letters[at:at + size].swapcase()
            at += size
        return "".join(result)

    def mutated(self, letters: str, edits: int, alphabet: str = "ACGT") -> str:
        """With substitutions, and some insertions and deletions."""
        for _ in range(edits):
            at, kind = self.randrange(len(letters)), self.randrange(8)
            if kind == 0:
                letters = letters[:at] + letters[at + self.randint(1, 60):]
            elif kind == 1:
                letters = letters[:at] + letters[at:at + self.randint(1, 9)] + letters[at:]
            else:
                letters = letters[:at] + self.choice(alphabet) + letters[at + 1:]
        return letters

    def masked_relatives(self, size: int, count: int) -> list[str]:
        """Genomes with lower case, N and ambiguity codes, which they mostly share, on either strand. One is RNA."""
        first = self.overlaid(self.overlaid(self.text(size), 90, 1, "RYKM"), 200, 30, "N-")
        genomes = [self.overlaid(first, 25, 40)]
        for index in range(1, count):
            genome = self.overlaid(self.mutated(genomes[0], size // 400), 1500, 12)
            genomes.append(other_strand(genome) if index % 2 else genome)
        genomes[-1] = genomes[-1].replace("T", "U").replace("t", "u")
        return [record(f"chr{index}", genome) for index, genome in enumerate(genomes)]

    def consensus_genomes(self, size: int, count: int) -> str:
        """A family tree of near-equal genomes, in which N and ambiguity codes cover what was not read."""
        genomes, gap = [self.text(size)], size // 4
        for _ in range(count - 1):
            genomes.append(self.mutated(self.choice(genomes), 3))
        return "".join(record(f"virus/{index} consensus",
                              self.overlaid(self.overlaid(genome, gap, gap // 4, "N"), 900, 1, "RY"))
                       for index, genome in enumerate(genomes))

    def alignment(self, columns: int, count: int) -> str:
        """Rows with their gaps mostly in the same columns, and ragged ends. Some have no gap, or no letter."""
        common, rows = self.overlaid(self.text(columns), 5, 8, "-"), []
        for index in range(count):
            lead, tail = self.randrange(30), self.randrange(8)
            row = self.overlaid(self.overlaid(common, 60, 2, "ACGT"), 300, 3, "-N")
            row = "." * lead + row[lead:columns - tail] + "." * tail
            rows.append(record(f"row{index}", {7: "", 11: self.text(40)}.get(index % 25, row)))
        return "".join(rows)

    def masked_alignment(self, columns: int, count: int) -> str:
        """Rows that have lower case and U mostly in the same columns."""
        common = self.overlaid(self.overlaid(self.text(columns), 20, 1, "U"), 5, 8)
        return "".join(record(f"row{index}", self.overlaid(common[:-1], 200, 3) + "A") for index in range(count))

    def contigs(self, count: int) -> str:
        """Short records, under headers in the styles of several assemblers and databases."""
        records, place = [], 0
        for index in range(count):
            size, place = self.choice((30, 31, self.randint(1, 70))), place + self.randint(1, 90)
            tag, words = self.text(6, string.ascii_letters + string.digits), " ".join(self.choices(WORDS, k=3))
            header = (f"NODE_{index + 1}_length_{size}_cov_{self.randrange(40)}.{self.randrange(1000):03}",
                      f"scaffold{9000 - 3 * index:06}:{place}-{place + size} len={size} part {index} \x01\x02\x10",
                      f"sp|{tag}|{tag}_{self.choice(('HUMAN', 'MOUSE', 'YEAST'))} {words}",
                      f" read{'.7' * 20}.{10**18 - count + index}{self.randrange(10)}")[4 * index // count]
            records.append(record(header, self.text(size), *((25, "\r\n") if index % 50 == 49 else (60, "\n"))))
        return ";a comment\n" + "".join(records)

    def reads(self, count: int) -> str:
        """Names that count up in their last digits, in families that come in no order."""
        families = [self.text(5, string.ascii_uppercase) for _ in range(count // 100 + 1)]
        return "".join(record(f"{families[index // 100]}01{index % 100:04}.1", "ACGT") for index in range(count))

    def proteomes(self, proteins: int, count: int) -> list[str]:
        """Related sets of proteins, each with a comment and a blank line."""
        first = [(" ".join(self.choices(WORDS, k=3)), "M" + self.text(self.randint(70, 160), AMINO_ACIDS))
                 for _ in range(proteins)]
        return [";proteins\n" + "".join(record(f"WP_{strain}{index:04}.1 {words} [strain {strain}]",
                                               self.mutated(letters, 2, AMINO_ACIDS + "xX") + "*")
                                        for index, (words, letters) in enumerate(first)) + "\nMKV\n"
                for strain in range(count)]
