"""The least that makes an .ods, an .xlsb or an .xls file from sheets of texts and numbers."""

import struct
import zipfile
from xml.sax.saxutils import escape


def save_ods(path, sheets):
    def cell(value):
        if isinstance(value, str):
            text = f"<text:p>{escape(value)}</text:p>"
            return f'<table:table-cell office:value-type="string">{text}</table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    def table(name, rows):
        lines = (f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
        return f'<table:table table:name="{name}">{"".join(lines)}</table:table>'

    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    tables = "".join(table(*sheet) for sheet in sheets.items())
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        content = f"<office:document-content {spaces}>{body}</office:document-content>"
        archive.writestr("content.xml", content)


def save_xlsb(path, sheets):
    def seven_bits(number):
        return bytes([number] if number < 128 else [number & 127 | 128, number >> 7])

    def record(kind, content=b""):
        return seven_bits(kind) + seven_bits(len(content)) + content

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    def sheet(rows):
        size = struct.pack("<4I", 0, len(rows) - 1, 0, len(rows[0]) - 1)
        records = [record(129), record(148, size), record(145)]
        for r, row in enumerate(rows):
            records.append(record(0, struct.pack("<I", r) + bytes(13)))
            for c, value in enumerate(row):
                kind, content = (
                    (6, text(value)) if isinstance(value, str) else (5, struct.pack("<d", value))
                )
                records.append(record(kind, struct.pack("<II", c, 0) + content))
        return b"".join([*records, record(146), record(130)])

    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    entries, relations = b"", ""
    with zipfile.ZipFile(path, "w") as archive:
        for n, (name, rows) in enumerate(sheets.items(), 1):
            archive.writestr(f"xl/worksheets/sheet{n}.bin", sheet(rows))
            entries += record(156, struct.pack("<II", 0, n) + text(f"rId{n}") + text(name))
            target = f'Target="worksheets/sheet{n}.bin"'
            relations += f'<Relationship Id="rId{n}" Type="{kind}/worksheet" {target}/>'
        book = (
            record(131) + record(143) + entries + record(144) + record(157, bytes(26)) + record(132)
        )
        archive.writestr("xl/workbook.bin", book)
        archive.writestr(
            "xl/_rels/workbook.bin.rels", f"<Relationships>{relations}</Relationships>"
        )
        root = f'<Relationship Id="rId1" Type="{kind}/officeDocument" Target="xl/workbook.bin"/>'
        archive.writestr("_rels/.rels", f"<Relationships>{root}</Relationships>")


def save_xls(path, sheets):
    def record(kind, content=b""):
        return struct.pack("<HH", kind, len(content)) + content

    def start(kind):
        return record(0x809, struct.pack("<HH", 0x600, kind) + bytes(12))

    def cell(r, c, value):
        place = struct.pack("<3H", r, c, 0)
        if isinstance(value, str):
            return record(
                0x204, place + struct.pack("<HB", len(value), 1) + value.encode("utf-16-le")
            )
        return record(0x203, place + struct.pack("<d", value))

    def entry(name, offset):
        return record(
            0x85, struct.pack("<IHBB", offset, 0, len(name), 1) + name.encode("utf-16-le")
        )

    offset = len(start(5)) + sum(len(entry(name, 0)) for name in sheets) + 4
    entries = bodies = b""
    for name, rows in sheets.items():
        entries += entry(name, offset + len(bodies))
        cells = (cell(r, c, value) for r, row in enumerate(rows) for c, value in enumerate(row))
        bodies += start(0x10) + b"".join(cells) + record(0x0A)
    path.write_bytes(_compound_file(start(5) + entries + record(0x0A) + bodies))


def _compound_file(stream):
    """Sector 0 chains the others, sector 1 is the directory, and the rest are the one stream."""
    end, free, sectors = -2, -1, max(8, len(stream) // 512 + 1)

    def entry(name, kind, child, first, size):
        label = struct.pack("<64sHBB", name.encode("utf-16-le"), 2 * len(name) + 2, kind, 1)
        return label + struct.pack("<3i36xiQ", free, free, child, first, size)

    header = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack(
        "<16x5H6x9i", 0x3E, 3, 0xFFFE, 9, 6, 0, 1, 1, 0, 4096, end, 0, end, 0
    )
    chain = [-3, end, *range(3, sectors + 2), end]
    directory = entry("Root Entry", 5, 1, end, 0) + entry("Workbook", 2, free, 2, sectors * 512)
    return (
        (header + bytes(4)).ljust(512, b"\xff")
        + struct.pack(f"<{len(chain)}i", *chain).ljust(512, b"\xff")
        + directory.ljust(512, b"\0")
        + stream.ljust(sectors * 512, b"\0")
    )
