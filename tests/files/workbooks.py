"""Writes the same sheets as XLSX, XLS and ODS."""

import zipfile
from dataclasses import dataclass
from datetime import date

import xlsxwriter
import xlwt


@dataclass(frozen=True)
class Cell:
    """A formula with no `value` was never calculated. `spans` rows are merged into it."""

    value: object = None
    style: str = ""
    formula: str = ""
    hides_row: bool = False
    spans: int = 1
    struck: bool = False


ERROR = Cell("#DIV/0!", formula="1/0")


def _cells(rows):
    for at, row in enumerate(rows):
        for column, cell in enumerate(row):
            yield at, column, _cell(cell)


def _cell(cell):
    if isinstance(cell, Cell):
        return cell
    return Cell(cell, "YYYY-MM-DD" if isinstance(cell, date) else "")


def write_xlsx(path, sheets):
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for at, column, cell in _cells(rows):
                style = book.add_format(
                    {"num_format": cell.style or "General", "font_strikeout": cell.struck}
                )
                if cell.spans > 1:
                    sheet.merge_range(at, column, at + cell.spans - 1, column, "")
                if cell.formula:
                    sheet.write_formula(at, column, cell.formula, style, cell.value or 0)
                else:
                    sheet.write(at, column, cell.value, style)
                if cell.hides_row:
                    sheet.set_row(at, options={"hidden": True})


def write_xls(path, sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        for at, column, cell in _cells(rows):
            style = xlwt.easyxf("font: struck_out on" * cell.struck, cell.style or "General")
            if cell.spans > 1:
                sheet.merged_ranges.append((at, at + cell.spans - 1, column, column))
            if cell is ERROR:
                sheet.row(at).set_cell_error(column, cell.value)
            else:
                value = xlwt.Formula(cell.formula) if cell.formula else cell.value
                sheet.write(at, column, value, style)
            sheet.row(at).hidden |= cell.hides_row
    book.save(str(path))


def _ods_cell(cell):
    about, shown = f't:number-rows-spanned="{cell.spans}"', cell.value
    about += f' t:formula="of:={cell.formula}"' if cell.formula else ""
    about += ' t:style-name="struck"' * cell.struck
    if cell.value is None:
        return f"<t:table-cell {about}/>"
    if isinstance(cell.value, date):
        about += f' o:value-type="date" o:date-value="{cell.value}"'
    elif cell is ERROR:
        about += ' o:value-type="float" o:value="0"'
    elif isinstance(cell.value, str):
        about += ' o:value-type="string"'
    else:
        kind = "percentage" if cell.style.endswith("%") else "float"
        about += f' o:value-type="{kind}" o:value="{cell.value}"'
        shown = f"{cell.value:.0f}" + cell.style.lstrip("0.").strip('"').replace("\\", '"')
    return f"<t:table-cell {about}><x:p>{shown}</x:p></t:table-cell>"


def write_ods(path, sheets, repeats=1):
    def row(cells, times):
        cells = list(map(_cell, cells))
        inside = "".join(map(_ods_cell, cells))
        inside += '<t:table-cell t:number-columns-repeated="16000"/>'
        hidden = ' t:visibility="filter"' * any(cell.hides_row for cell in cells)
        return f'<t:table-row t:number-rows-repeated="{times}"{hidden}>{inside}</t:table-row>'

    end = row([], 10**6)
    body = "".join(
        f'<t:table t:name="{name}">{"".join(row(r, repeats) for r in rows)}{end}</t:table>'
        for name, rows in sheets.items()
    )
    strike = '<s:text-properties s:text-line-through-style="solid"/>'
    body = f'<s:style s:name="struck">{strike}</s:style>{body}'
    spaces = " ".join(
        f'xmlns:{short}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for short, name in (("o", "office"), ("t", "table"), ("x", "text"), ("s", "style"))
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("content.xml", f"<o:document-content {spaces}>{body}</o:document-content>")


def rewrite(path, change):
    """Pass each member of an archive through `change(name, data)`."""
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, data in members.items():
            archive.writestr(name, change(name, data))


def write_wide_row(path, cells):
    write_xlsx(path, {"Data": [[1]]})
    row = b"<c><v>1</v></c>" * cells + b"</row>"
    rewrite(path, lambda _, data: data.replace(b"</row>", row))


def write_shared_strings(path, strings):
    write_xlsx(path, {"Data": [["x"], [1]]})
    table = b"<si><t>a</t></si>" * strings + b"</sst>"
    rewrite(path, lambda _, data: data.replace(b"</sst>", table))
