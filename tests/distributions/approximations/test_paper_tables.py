"""A few rows of each published table. scripts/paper_tables.py runs them all, by the same code."""

import importlib.util
from decimal import Decimal
from pathlib import Path

import pytest

spec = importlib.util.spec_from_file_location(
    "paper_tables", Path(__file__).parents[3] / "scripts/paper_tables.py"
)
tables = importlib.util.module_from_spec(spec)
spec.loader.exec_module(tables)

# Each table's first row, and rows that are misprinted or take another branch of a method.
ROWS = {
    "grilo_coelho/table1": (0, 2, 5),
    "grilo_coelho/table2": (0, 2, 6),
    "grilo_coelho/table3": (0, 4, 18),
    "grilo_coelho/table4": (0, 3),
    "grilo_coelho/table5": (0, 11),
    "coelho_arnold_marques/table1": (0, 9),
    "coelho_arnold_marques/table2": (0, 4),
    "coelho_arnold_marques/table3": (0, 2),
    "coelho_arnold_marques/table4": (0, 1),
    "raats/table4.1": (0, 17, 35),
    "raats/table4.2": (0, 5, 35),
}


@pytest.mark.parametrize(("name", "index"), [(name, index) for name in tables.TABLES for index in ROWS[name]])
def test_row_is_reproduced(name, index):
    cells = list(tables.TABLES[name](tables.rows(name)[index]))
    assert len(cells) >= 4
    assert [cell for cell in cells if not cell.agrees] == []


def test_a_cell_that_is_off_in_its_last_digits_is_caught():
    assert tables.to_last_digit("", 1.835834e-15, "1.83583E-15").agrees
    assert not tables.to_last_digit("", 1.83585e-15, "1.83583E-15").agrees


def test_command_reports_by_its_exit_status(capsys, monkeypatch):
    assert tables.main(["raats/table4.1"]) == 0
    assert "720 of 720 cells agree" in capsys.readouterr().out
    wrong = tables.Cell("Box", Decimal(1), Decimal(2), Decimal(0))
    monkeypatch.setitem(tables.TABLES, "raats/table4.1", lambda row: [wrong])
    assert tables.main(["raats/table4.1"]) == 1
    assert "DIFFERS" in capsys.readouterr().out
