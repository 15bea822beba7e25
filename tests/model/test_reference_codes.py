import pytest

from fnaa.model.reference_codes import full_code, is_range


@pytest.mark.parametrize(
    ("own", "country", "repository", "full"),
    [
        ("BM", "pt", "adprt", "PT/ADPRT/BM"),
        ("BM", "PT", "PT-ADPRT", "PT/ADPRT/BM"),
        ("MS 12", "", "US-CtY", "US/CtY/MS 12"),
        ("BM", "", "ADPRT", "ADPRT/BM"),
        ("BM", "PT", "", "BM"),
        ("CMX", "PT", "CMX", "PT/CMX/CMX"),
        ("ADX/CM", "PT", "ADX", "PT/ADX/CM"),
        ("PT/ADX/CM", "PT", "ADX", "PT/ADX/CM"),
        ("PT-ADX-CM", "PT", "ADX", "PT-ADX-CM"),
        ("PT/TT/JC", "PT", "ANTT", "PT/TT/JC"),
        ("GB 133 ABC", "GB", "GB-0133", "GB 133 ABC"),
        ("3 E 1-50", "FR", "FRAD001", "3 E 1-50"),
        ("", "PT", "ADX", ""),
    ],
)
def test_a_top_unit_s_code_begins_with_its_institution(own, country, repository, full):
    assert full_code(own, "", country, repository) == full


@pytest.mark.parametrize(
    ("parent", "own", "full"),
    [
        ("PT/ADX/CM", "001", "PT/ADX/CM/001"),
        ("PT/ADX/CM", "CM/001", "PT/ADX/CM/001"),
        ("PT/ADX/CM", "PT/ADX/CM/001", "PT/ADX/CM/001"),
        ("PT/ADX/CM", "B/001", "PT/ADX/CM/B/001"),
        ("PT/ADX/CM", "1850-1860", "PT/ADX/CM/1850-1860"),
        ("PT/ADX/A", "A1", "PT/ADX/A/A1"),
        ("PT/ADX/F1/S1", "F1", "PT/ADX/F1/S1/F1"),
        ("PT/ADX/CM/001", "001-A", "PT/ADX/CM/001/001-A"),
        ("PT/ADX/CM/001", "12-13", "PT/ADX/CM/001/12-13"),
        ("PT/ADX/CM/12-13", "1", "PT/ADX/CM/12-13/1"),
        ("PT/ADX/CM/1-50", "12", "PT/ADX/CM/12"),
        ("PT/ADX/CM/001", "001", "PT/ADX/CM/001/001"),
        ("PT/ADX/CM/001", "CM/002/7", "PT/ADX/CM/002/7"),
        ("PT/ADX/CM/001", "PT/ADX/OUTRO/9", "PT/ADX/OUTRO/9"),
        ("PT/ADX/CM-001", "CM-001-02", "PT/ADX/CM-001-02"),
        ("PT ADX CM", "CM-001", "PT ADX CM-001"),
        ("PT/ADX/MS 1/1", "1.1", "PT/ADX/MS 1/1.1"),
        ("PT/ADX/MS 12", "MS 12", "PT/ADX/MS 12"),
        ("PT/ADX/1", "1-2", "PT/ADX/1-2"),
        ("PT/ADX/3 E", "3 E 1-50", "3 E 1-50"),
        ("PT/ADX/3 E", "3E12", "PT/ADX/3E12"),
        ("PT/ADX/12 J", "4 Fi 23", "PT/ADX/4 Fi 23"),
        ("MC/ET/XX/124 - MC/ET/XX/137", "MC/ET/XX/124", "MC/ET/XX/124"),
        ("MC/ET/XX/124", "20 r°-57 v°", "20 r°-57 v°"),
    ],
)
def test_a_part_s_code_repeats_nothing(parent, own, full):
    assert full_code(own, parent, "PT", "ADX") == full


def test_a_code_needs_no_institution():
    assert [full_code("1", "A"), full_code("12", "1-50")] == ["A/1", "12"]


def test_ranges_are_told_from_paths():
    ranges = ["3 E 1-50", "3 E 1 à 50", "1J1-1J50", "19990001/1-19990001/20", "2 O 1, 2 O 7"]
    ranges += ["MC/RE/X/27 -MC/RE/X/29", "MC/ET/I/1/A- MC/ET/I/3", "MC/ON/I/1MC/ON/I/2"]
    paths = ["MA-1-02", "CM-001-002", "TSO-IL", "2019-45", "PT/TT/JC/1", "00001-2", "1-1-1"]
    assert [code for code in ranges + paths if is_range(code)] == ranges
