"""The version and the requirements, from pyproject.toml or from a wheel's metadata."""

import pytest

from mvlrt_bridge import _requirements


@pytest.fixture
def as_a_wheel(monkeypatch):
    listed = ["numpy>=2.0", "absent-package>=1", "xlrd>=999; extra == 'files'", 'pytest; extra == "test"']
    monkeypatch.setattr(_requirements, "_project", lambda: None)
    monkeypatch.setattr("importlib.metadata.requires", lambda name: listed)


def test_a_wheels_requirements(as_a_wheel):
    assert [each[:2] for each in _requirements.requirements()] == [("numpy", "2.0"), ("absent-package", "1")]
    assert [each[:2] for each in _requirements.requirements("test")] == [("pytest", "")]
    assert _requirements.unmet() == "absent-package: not installed"


@pytest.mark.parametrize(("name", "own"), [("mvlrt-bridge", True), ("another-project", False)])
def test_only_our_own_pyproject_gives_the_version(monkeypatch, tmp_path, name, own):
    (tmp_path / "pyproject.toml").write_text(f'[project]\nname = "{name}"\nversion = "7.7"\n')
    monkeypatch.setattr(_requirements, "__file__", str(tmp_path / "mvlrt_bridge" / "_requirements.py"))
    monkeypatch.setattr("importlib.metadata.version", lambda name: "1.1")
    assert _requirements.own_version() == ("7.7" if own else "1.1")


@pytest.mark.parametrize(("found", "fault"), [("1.10.0", None), ("1.9", None), ("1.8.9", "1.8.9 is too old")])
def test_versions_compare_by_their_numbers(found, fault):
    assert _requirements.Requirement("a", "1.9", found).fault == fault
