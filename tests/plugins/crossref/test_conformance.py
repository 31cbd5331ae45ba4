from bibfed.testing import BackendTests
from bibfed_crossref.backend import Crossref


class TestCrossref(BackendTests):
    def make_backend(self):
        return Crossref()
