import pytest

import refpk


@pytest.fixture
def read(tmp_path):
    """Save the content as a file, and read that as an instance."""

    def call(content, **options):
        (tmp_path / "file").write_bytes(content if isinstance(content, bytes) else content.encode())
        return refpk.read(tmp_path / "file", **options)

    return call
