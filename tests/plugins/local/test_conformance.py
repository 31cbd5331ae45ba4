from bibfed.testing import BackendTests
from bibfed_local.backend import Local
from bibfed_local.library import Library


class TestLocal(BackendTests):
    def make_backend(self):
        return Local()

    def load(self, records, tmp_path):
        path = tmp_path / "kit.sqlite"
        Library(path).add(records)
        return {"path": path}
