from bibfed.testing import BackendTests
from bibfed_datacite.backend import DataCite


class TestDataCite(BackendTests):
    def make_backend(self):
        return DataCite()
