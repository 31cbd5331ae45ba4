from bibfed.testing import BackendTests

from bibfed_openalex.backend import OpenAlex


class TestOpenAlex(BackendTests):
    def make_backend(self):
        return OpenAlex()
