from bibfed.testing import BackendTests
from bibfed_inspire.backend import Inspire


class TestInspire(BackendTests):
    def make_backend(self):
        return Inspire()
