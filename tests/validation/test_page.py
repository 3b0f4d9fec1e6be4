import page

RULE = "|---|---|---|---|---|---|---|"
PAGE = f"""# Validation

<!-- headlines -->

{page.HEADLINES_HEADER}
{RULE}
| A | speed (`drag_array`) | 2 | 2.1 | +5 % | 9 % | met |
| B | slope (`slit`) | 1 | 1 | +0 % | 1 % | met |

<!-- cases: drag slit -->

{page.CASES_HEADER}
{RULE}
| drag_array | first | 2.1 | 2 | +5 % | 9 % | met |
| drag_array | dropped since | 3 | 3 | +0 % | 9 % | met |
| slit | slope | 1 | 1 | +0 % | 1 % | met |

| Case | Method |
|---|---|
| `drag_array` | Prose stays. |
"""
RUN = f"""{page.CASES_HEADER}
{RULE}
| drag_array | first | 2.4 | 2 | +20 % | 9 % | **missed** |
| drag_rotation | new | 7 | 7 | +0 % | 1 % | met |

{page.HEADLINES_HEADER}
{RULE}
| A | speed (`drag_array`) | 2 | 2.4 | +20 % | 9 % | **missed** |

1 of 2 met, in 0 s.
"""


def test_a_run_replaces_the_rows_of_its_cases_and_no_others():
    expected = (
        PAGE.replace("2 | 2.1 | +5 % | 9 % | met", "2 | 2.4 | +20 % | 9 % | **missed**")
        .replace("2.1 | 2 | +5 % | 9 % | met", "2.4 | 2 | +20 % | 9 % | **missed**")
        .replace(
            "drag_array | dropped since | 3 | 3 | +0 % | 9",
            "drag_rotation | new | 7 | 7 | +0 % | 1",
        )
    )
    assert page.update(PAGE, page.read_tables(RUN.splitlines())) == expected


def test_a_case_without_a_table_is_named():
    assert page.without_table(PAGE, ["drag_array", "dragon", "slit"]) == ["dragon"]
