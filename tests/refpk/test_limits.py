import pytest

from refpk import LimitError
from refpk.limits import MIB, group_limits, limited, reserve, seconds_left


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


@pytest.mark.parametrize(
    ("membership", "files"),
    [
        ("0::/slurm/job/step", {"slurm/job/memory.max": "77", "slurm/job/step/memory.max": "max"}),
        ("0::/user.slice", {"user.slice/memory.high": "77"}),
        ("3:cpu:/\n2:cpuset,memory:/job", {"memory/job/memory.limit_in_bytes": "77"}),
        ("0::/outside/the/container", {"memory.max": "77"}),
    ],
)
def test_the_limits_of_a_control_group(membership, files, tmp_path):
    (tmp_path / "own").write_text(membership)
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert group_limits(tmp_path / "own", tmp_path) == [77]
