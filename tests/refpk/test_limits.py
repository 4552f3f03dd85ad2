import pytest

from refpk import LimitError, limits
from refpk.limits import MIB, limited, reserve, seconds_left


@pytest.mark.parametrize("inner", [{"seconds": 10**6}, {"mebibytes": 10**6}, {}])
def test_an_inner_block_keeps_the_outer_limits(inner):
    with limited(1000, 64), limited(**inner):
        assert seconds_left() <= 1000
        with pytest.raises(LimitError, match="64 MiB"):
            reserve(128 * MIB)


def test_a_stated_memory_limit_replaces_the_default_one():
    with limited(), limited(mebibytes=10**6):
        reserve(10**5 * MIB)
        with pytest.raises(LimitError, match="1000000 MiB"):
            reserve(10**7 * MIB)


def test_the_default_stays_inside_a_container(tmp_path, monkeypatch):
    (tmp_path / "none").write_text("max\n")
    (tmp_path / "some").write_text(f"{100 * MIB}\n")
    files = [tmp_path / name for name in ("absent", "none", "some")]
    monkeypatch.setattr(limits, "_CONTAINER_LIMITS", files)
    assert limits._default_memory.__wrapped__() == 50 * MIB
