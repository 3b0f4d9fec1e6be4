"""Copies what `validate` prints to stdout, and writes its rows into the page given as the argument.

In the page, a line `<!-- cases: NAME... -->` starts the table of those cases, and a line
`<!-- headlines -->` that of the papers. Cases that have not run keep their rows.
"""

import re
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

CASES_HEADER = "| Case | Quantity | Result | Reference | Deviation | Tolerance | |"
HEADLINES_HEADER = "| Paper | Headline result | Reference | ekl | Error | Tolerance | |"
TABLE = re.compile(r"^<!-- (?:cases: (?P<names>.*)|headlines) -->\n\n(?P<rows>(?:\|.*\n)*)", re.M)


def cells_of(row: str) -> list[str]:
    return [cell.strip() for cell in row.split("|")[1:-1]]


def case_of(row: str) -> str:
    return cells_of(row)[0]


def is_among(case: str, names: Iterable[str]) -> bool:
    """As on the command line, `drag` stands for `drag` and for `drag_rotation`."""
    return any(case == name or case.startswith(f"{name}_") for name in names)


def read_tables(lines: Iterable[str]) -> dict[str, list[str]]:
    """The rows under each header."""
    tables: dict[str, list[str]] = {CASES_HEADER: [], HEADLINES_HEADER: []}
    rows: list[str] = []
    for line in lines:
        if line in tables:
            rows = tables[line]
        elif line.startswith("| "):
            rows.append(line)
    return tables


def merge_cases(old: list[str], new: list[str], names: list[str]) -> list[str]:
    rerun = {case_of(row) for row in new}
    rows = [row for row in old if case_of(row) not in rerun] + new
    return sorted((row for row in rows if is_among(case_of(row), names)), key=case_of)


def merge_headlines(old: list[str], new: list[str]) -> list[str]:
    rows = {tuple(cells_of(row)[:2]): row for row in old + new}
    return [rows[key] for key in sorted(rows)]


def update(page: str, results: dict[str, list[str]]) -> str:
    def rewrite(table: re.Match[str]) -> str:
        old = table["rows"].splitlines()[2:]
        if table["names"]:
            header = CASES_HEADER
            rows = merge_cases(old, results[header], table["names"].split())
        else:
            header = HEADLINES_HEADER
            rows = merge_headlines(old, results[header])
        marker = table[0].splitlines()[0]
        return "\n".join([marker, "", header, "|---" * 7 + "|", *rows, ""])

    return TABLE.sub(rewrite, page)


def without_table(page: str, cases: Iterable[str]) -> list[str]:
    names = [name for table in TABLE.finditer(page) for name in (table["names"] or "").split()]
    return sorted({case for case in cases if not is_among(case, names)})


def echo(lines: Iterable[str]) -> Iterator[str]:
    for line in lines:
        print(line, end="", flush=True)
        yield line.rstrip("\n")


def main(path: Path) -> None:
    printed = list(echo(sys.stdin))
    if not any(re.match(r"\d+ of \d+ met", line) for line in printed):
        sys.exit(f"The cases did not run to their end, so {path} is unchanged.")
    results = read_tables(printed)
    page = update(path.read_text(encoding="utf-8"), results)
    path.write_text(page, encoding="utf-8")
    if homeless := without_table(page, map(case_of, results[CASES_HEADER])):
        sys.exit(f"{path} has no table for {', '.join(homeless)}. Name each in a <!-- cases: -->.")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
