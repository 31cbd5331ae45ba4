"""What the core must do for a source whose language joins only some things."""

from bibfed import Q
from bibfed.plugin import Dates, Dialect, Text, Wider, name_forms
from bibfed.query.planner import plan


class WithoutNot(Dialect):
    def clause(self, clause):
        if isinstance(clause, Dates):
            return "dates"
        return Wider(clause.value) if isinstance(clause, Text) else None

    def without(self, keep, drop):
        return None


def test_an_exact_clause_that_cannot_be_joined_to_wider_text_is_checked():
    query = Q.title("dust") & ~Q.year(2018)
    (part,) = plan(query, WithoutNot())
    assert (part.query, part.check) == ("dust", query)


def test_name_forms_cover_each_spelling_that_matches_locally():
    assert name_forms("Müller") == ("müller", "muller", "mueller")
    assert name_forms("Mueller") == ("mueller", "muller")
    assert name_forms("Riess") == ("riess",)
