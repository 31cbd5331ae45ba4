from bibfed.testing import BackendTests
from bibfed_ads.backend import Ads
from bibfed_arxiv.backend import Arxiv


class TestArxiv(BackendTests):
    def make_backend(self):
        return Arxiv()


class TestAds(BackendTests):
    def make_backend(self):
        return Ads()
