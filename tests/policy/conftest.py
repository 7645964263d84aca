import pytest

from dispatch_tui.desk.desk import read_profile
from dispatch_tui.policy.mistake import Mistake


@pytest.fixture
def load(tmp_path):
    def load(text, name="ours.toml"):
        (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return read_profile(str(tmp_path / name))

    return load


@pytest.fixture
def mistake(load):
    def mistake(text):
        with pytest.raises(Mistake) as raised:
            load(text)
        assert raised.value.file.endswith("ours.toml")
        return raised.value

    return mistake
