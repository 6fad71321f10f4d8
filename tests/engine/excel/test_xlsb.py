"""No free program writes .xlsb, so the records are put together here, after Microsoft's [MS-XLSB]."""

import struct
import zipfile

from tests.workbooks import only_error, opens_clean, plain_book, warnings_of, with_values

LINK = '<Relationship Id="rId{0}" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet" '
LINK += 'Target="worksheets/sheet{0}.bin"/>'
IN_EUROS = 86


def record(kind, body=b""):
    def packed(number):
        return bytes([number]) if number < 128 else bytes([number & 127 | 128, number >> 7])

    return packed(kind) + packed(len(body)) + body


def wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def sheet_records(sheet, hidden_row):
    yield record(129) + record(148, struct.pack("<4I", 0, sheet.max_row - 1, 0, sheet.max_column - 1)) + record(145)
    for number, row in enumerate(sheet.values):
        yield record(0, struct.pack("<IIHBBBI", number, 0, 300, 0, 0x10 * (number == hidden_row), 0, 0))
        for column, value in enumerate(row):
            cell = struct.pack("<II", column, value == IN_EUROS)
            if value == "#REF!":
                yield record(3, cell + bytes([23]))
            elif isinstance(value, str):
                yield record(6, cell + wide(value))
            elif value is not None:
                yield record(5, cell + struct.pack("<d", value))
    yield record(146) + record(130)


def saved_as_xlsb(book, path):
    listed, links = b"", ""
    with zipfile.ZipFile(path, "w") as archive:
        for number, sheet in enumerate(book, start=1):
            listed += record(156, struct.pack("<II", 0, number) + wide(f"rId{number}") + wide(sheet.title))
            links += LINK.format(number)
            records = sheet_records(sheet, hidden_row=2 if sheet.title == "Farms" else None)
            archive.writestr(f"xl/worksheets/sheet{number}.bin", b"".join(records))
        archive.writestr(
            "xl/workbook.bin", record(131) + record(143) + listed + record(144) + record(157) + record(132)
        )
        styles = [record(47, struct.pack("<HH12x", 0, number)) for number in (0, 164)]
        formats = record(615, struct.pack("<I", 1)) + record(44, struct.pack("<H", 164) + wide("0 [$€-407]"))
        archive.writestr("xl/styles.bin", formats + styles[1] + record(617, struct.pack("<I", 2)) + b"".join(styles))
        links += LINK.format(0).replace("worksheets/sheet0", "styles").replace("worksheet", "styles")
        archive.writestr("xl/_rels/workbook.bin.rels", f"<Relationships>{links}</Relationships>")
    return path


def test_an_xlsb_workbook_is_an_import(tmp_path):
    opened = opens_clean(saved_as_xlsb(plain_book(), tmp_path / "network.xlsb"))
    assert opened.import_reasons == ("It is in the .xlsb format, and PFSCM saves .xlsx.",)
    assert "Farms!A3: This row is hidden" in warnings_of(opened)


def test_an_error_in_it_is_not_a_blank(tmp_path):
    path = saved_as_xlsb(with_values({"Distributors!D3": "#REF!"}), tmp_path / "network.xlsb")
    assert only_error(path).startswith("Distributors!D3: The cell holds the error #REF!")


def test_its_number_formats_count(tmp_path):
    path = saved_as_xlsb(with_values({"Mines!D2": IN_EUROS}), tmp_path / "network.xlsb")
    assert only_error(path).startswith('Mines!D2: "€ 86" is not in USD')
