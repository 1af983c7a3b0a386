import textwrap

import pytest

import fourpin


@pytest.fixture
def sheet(tmp_path):
    """Saves text or bytes as a file, and reads it."""

    def read(content, **options):
        path = tmp_path / "sheet.csv"
        if isinstance(content, str):
            content = textwrap.dedent(content).lstrip("\n").encode()
        path.write_bytes(content)
        return fourpin.read(path, **options)

    return read


@pytest.fixture
def workbook(tmp_path):
    """Saves {title: rows} as a workbook, and reads it."""
    import openpyxl

    def read(pages, merge=(), **options):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in pages.items():
            page = book.create_sheet(title)
            for row in rows:
                page.append(row)
            for cells in merge:
                page.merge_cells(cells)
        book.save(tmp_path / "book.xlsx")
        return fourpin.read(tmp_path / "book.xlsx", **options)

    return read
