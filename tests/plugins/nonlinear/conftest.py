import pytest

from tiebar_nonlinear._printed import read


@pytest.fixture
def reading(tmp_path):
    def of(*streams, unit="kN", encoding="utf-8"):
        paths = [tmp_path / str(number) for number in range(len(streams))]
        for path, text in zip(paths, streams, strict=True):
            path.write_bytes(text.encode(encoding))
        return read(paths, unit)

    return of
