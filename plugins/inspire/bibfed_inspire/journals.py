"""From a journal's name, as a user writes it, to the short title under which INSPIRE files it.

INSPIRE finds a journal by its whole short title only, and that cannot be derived from the name.
"""

import re
from typing import NamedTuple

from bibfed.plugin import words

# INSPIRE's short title, the full name, and other names in use.
_TABLE = """
Acta Phys.Polon.B | Acta Physica Polonica B
Adv.High Energy Phys. | Advances in High Energy Physics | AHEP
Adv.Theor.Math.Phys. | Advances in Theoretical and Mathematical Physics | ATMP
AIP Conf.Proc. | AIP Conference Proceedings
Ann.Rev.Astron.Astrophys. | Annual Review of Astronomy and Astrophysics | ARA&A | ARAA
Ann.Rev.Nucl.Part.Sci. | Annual Review of Nuclear and Particle Science | ARNPS
Annalen Phys. | Annalen der Physik
Annals Phys. | Annals of Physics
Astron.Astrophys. | Astronomy and Astrophysics | A&A | AAP
Astron.J. | Astronomical Journal | AJ
Astropart.Phys. | Astroparticle Physics
Astrophys.J. | Astrophysical Journal | ApJ
Astrophys.J.Lett. | Astrophysical Journal Letters | ApJL | ApJ Letters
Astrophys.J.Suppl. | Astrophysical Journal Supplement Series | ApJS | ApJ Supplement
Astrophys.Space Sci. | Astrophysics and Space Science | Ap&SS
Bull.Am.Astron.Soc. | Bulletin of the American Astronomical Society | BAAS
Chin.Phys.C | Chinese Physics C
Class.Quant.Grav. | Classical and Quantum Gravity | CQG
Commun.Math.Phys. | Communications in Mathematical Physics | CMP
Comput.Phys.Commun. | Computer Physics Communications
EPJ Web Conf. | EPJ Web of Conferences
Eur.Phys.J.A | European Physical Journal A | EPJA | EPJ A
Eur.Phys.J.C | European Physical Journal C | EPJC | EPJ C
Eur.Phys.J.Plus | European Physical Journal Plus | EPJ Plus
Fortsch.Phys. | Fortschritte der Physik
Found.Phys. | Foundations of Physics
Gen.Rel.Grav. | General Relativity and Gravitation | GRG
IEEE Trans.Nucl.Sci. | IEEE Transactions on Nuclear Science
Int.J.Mod.Phys.A | International Journal of Modern Physics A | IJMPA
Int.J.Mod.Phys.D | International Journal of Modern Physics D | IJMPD
Int.J.Mod.Phys.E | International Journal of Modern Physics E | IJMPE
Int.J.Theor.Phys. | International Journal of Theoretical Physics | IJTP
J.Geom.Phys. | Journal of Geometry and Physics
J.Math.Phys. | Journal of Mathematical Physics | JMP
J.Open Source Softw. | Journal of Open Source Software | JOSS
J.Phys.A | Journal of Physics A
J.Phys.Conf.Ser. | Journal of Physics: Conference Series | JPCS
J.Phys.G | Journal of Physics G
JCAP | Journal of Cosmology and Astroparticle Physics | J. Cosmology Astro-Particle Physics
JETP Lett. | JETP Letters
JHEP | Journal of High Energy Physics
JINST | Journal of Instrumentation
Lect.Notes Phys. | Lecture Notes in Physics
Lett.Math.Phys. | Letters in Mathematical Physics
Living Rev.Rel. | Living Reviews in Relativity | LRR
Mod.Phys.Lett.A | Modern Physics Letters A | MPLA
Mon.Not.Roy.Astron.Soc. | Monthly Notices of the Royal Astronomical Society | MNRAS
Nature | Nature
Nature Astron. | Nature Astronomy
Nature Commun. | Nature Communications
Nature Meth. | Nature Methods
Nature Phys. | Nature Physics
Nature Rev.Phys. | Nature Reviews Physics
New J.Phys. | New Journal of Physics | NJP
Nucl.Instrum.Meth.A | Nuclear Instruments and Methods in Physics Research A | NIMA | NIM A
Nucl.Instrum.Meth.B | Nuclear Instruments and Methods in Physics Research B | NIMB | NIM B
Nucl.Phys. | Nuclear Physics
Nucl.Phys.A | Nuclear Physics A | NPA
Nucl.Phys.B | Nuclear Physics B | NPB
Open J.Astrophys. | Open Journal of Astrophysics | OJAp
Phys.Dark Univ. | Physics of the Dark Universe
Phys.Lett. | Physics Letters
Phys.Lett.A | Physics Letters A | PLA
Phys.Lett.B | Physics Letters B | PLB
Phys.Rept. | Physics Reports
Phys.Rev. | Physical Review
Phys.Rev.A | Physical Review A | PRA
Phys.Rev.Accel.Beams | Physical Review Accelerators and Beams | PRAB
Phys.Rev.Applied | Physical Review Applied
Phys.Rev.B | Physical Review B | PRB
Phys.Rev.C | Physical Review C | PRC
Phys.Rev.D | Physical Review D | PRD
Phys.Rev.E | Physical Review E | PRE
Phys.Rev.Lett. | Physical Review Letters | PRL
Phys.Rev.Res. | Physical Review Research | PRR
Phys.Rev.X | Physical Review X | PRX
PoS | Proceedings of Science
Proc.Nat.Acad.Sci. | Proceedings of the National Academy of Sciences | PNAS
Prog.Part.Nucl.Phys. | Progress in Particle and Nuclear Physics | PPNP
Prog.Theor.Phys. | Progress of Theoretical Physics | PTP
PTEP | Progress of Theoretical and Experimental Physics
Publ.Astron.Soc.Jap. | Publications of the Astronomical Society of Japan | PASJ
Publ.Astron.Soc.Pac. | Publications of the Astronomical Society of the Pacific | PASP
Rept.Prog.Phys. | Reports on Progress in Physics
Rev.Mod.Phys. | Reviews of Modern Physics | RMP
Rev.Sci.Instrum. | Review of Scientific Instruments
Science | Science
SciPost Phys. | SciPost Physics
Space Sci.Rev. | Space Science Reviews
Symmetry | Symmetry
Universe | Universe
Z.Phys.C | Zeitschrift für Physik C
"""
_LEFT_OUT = frozenset("the of and in on der fur".split())
# Only INSPIRE writes a name with no blank after a dot.
_COMPRESSED = re.compile(r"(?:[A-Za-z]+ )*(?:[A-Z][a-z]+\.|J\.)+[A-Z][A-Za-z. ]*")


class _Journal(NamedTuple):
    """A line of the table. Names are lists of words, and `names` holds all of the line's."""

    short_title: str
    full_name: list[str]
    names: list[list[str]]


def short_titles(name: str) -> list[str]:
    """The short titles that a name stands for, or none if that is not known.

    Unless it is an acronym, a name covers those that start with it: "Phys. Rev." has its series.
    """
    asked = _words(name)
    found = [each for each in _JOURNALS if asked in each.names] or [
        each for each in _JOURNALS if any(_abbreviates(asked, known) for known in each.names)
    ]
    if len(found) != 1:
        return [name] if _COMPRESSED.fullmatch(name) else []
    short_title, full_name, _ = found[0]
    if len(asked) < len(full_name):
        return [short_title]
    return [each.short_title for each in _JOURNALS if each.full_name[: len(full_name)] == full_name]


def _words(name: str) -> list[str]:
    return [word for word in words(name) if word not in _LEFT_OUT]


def _abbreviates(asked: list[str], known: list[str]) -> bool:
    """Whether each word is the start of the known name's, as in "Phys. Rep."."""
    if len(asked) != len(known) or len(asked) < 2:
        return False
    # The last letter of "J. Phys. C" is no abbreviation, but names a series.
    is_series = len(asked[-1]) == 1 and asked[-1] not in ("j", known[-1])
    return not is_series and all(map(str.startswith, known, asked))


def _journal(line: str) -> _Journal:
    names = line.split(" | ")
    return _Journal(names[0], _words(names[1]), list(map(_words, names)))


_JOURNALS = list(map(_journal, _TABLE.strip().splitlines()))
