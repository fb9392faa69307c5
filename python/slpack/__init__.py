"""Compresses genomes, and reads and searches their archives in place.

    slpack.compress(["a.fa"], "a.slp", memory="512M")
    with slpack.open("a.slp") as archive:
        str(archive["a"]["chr1"][8:16])
        archive.fetch("chr1", 8, 16, sample="a")
        for hit in archive.search("GAATTC"): ...
"""

from . import _core
from ._archive import Archive, Info
from ._operations import RepairReport, Stats, append, compress, decompress, merge, repair, try_repair, verify
from ._record import Record
from ._sample import Sample
from ._search import Amplicon, Amplicons, CountRow, Hit, Search
from ._sequence import Sequence
from .errors import BudgetTooSmall, DamagedArchive, Error, MissingArchive, NotFound, NotIndexable, SlpackWarning

__version__: str = _core.version
open = Archive

__all__ = [
    "Amplicon", "Amplicons", "Archive", "BudgetTooSmall", "CountRow", "DamagedArchive", "Error", "Hit", "Info",
    "MissingArchive", "NotFound", "NotIndexable", "Record", "RepairReport", "Sample", "Search", "Sequence",
    "SlpackWarning", "Stats", "append", "compress", "decompress", "merge", "open", "repair", "try_repair", "verify",
]
