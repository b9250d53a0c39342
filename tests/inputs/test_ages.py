import pytest

from qast_core.inputs.ages import age_band, band_middle


@pytest.mark.parametrize(
    ("label", "start", "middle"),
    [
        ("60-64 years", 60, 62.5),
        ("aged 60 to 64", 60, 62.5),
        ("[60,65)", 60, 62.5),
        ("(59,64]", 60, 62.5),
        ("less than 15", 0, 7.5),
        ("85 und älter", 85, 87.5),
        ("60 y/o", 60, None),
    ],
)
def test_patient_files_and_published_tables_know_the_same_bands(label, start, middle):
    assert (age_band(label).start, band_middle(label)) == (start, middle)
