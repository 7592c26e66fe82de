import pyarrow as pa
from hypothesis import given
from hypothesis import strategies as st

from telrel_core.intake.cells import Cells


@given(st.lists(st.none() | st.text("ab é\t\xa0", max_size=3), max_size=5), st.integers(0, 2))
def test_cells_are_trimmed_as_python_trims_them(cells, skipped):
    text = Cells("x", pa.array(cells, pa.large_string())[skipped:]).text
    assert text.to_pylist() == [(cell or "").strip() or None for cell in cells[skipped:]]
