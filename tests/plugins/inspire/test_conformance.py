from bibfed import Identifier
from bibfed.testing import BackendTests
from bibfed_inspire.backend import Inspire


class TestInspire(BackendTests):
    def make_backend(self):
        return Inspire()

    def works(self):
        return [
            work.replace(identifiers=[*work.identifiers, Identifier("texkey", f"Kit{n}:2020abc")])
            for n, work in enumerate(super().works())
        ]
