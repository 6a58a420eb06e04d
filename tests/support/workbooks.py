"""Writes workbooks cell by cell, for what libraries will not write."""

import zipfile

MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'


class Raw(str):
    """The attributes and content of a cell, as XML."""


def styled(value, style=1):
    return Raw(f' s="{style}"><v>{value!r}</v>')


def cell(reference, value):
    if isinstance(value, Raw):
        inner = value
    elif isinstance(value, str):
        inner = f' t="inlineStr"><is><t xml:space="preserve">{value}</t></is>'
    else:
        inner = f"><v>{value}</v>"
    return "" if value is None else f'<c r="{reference}"{inner}</c>'


def workbook(rows, merges=(), number_format=0, recalculate=False):
    """A writer for one sheet. Style 1 has the format: a code, or the id of a built-in one."""
    body = "".join(
        f'<row r="{r}">{"".join(cell(f"{chr(65 + c)}{r}", v) for c, v in enumerate(row))}</row>'
        for r, row in enumerate(rows, 1)
    )
    merged = "".join(f'<mergeCell ref="{merge}"/>' for merge in merges)
    own = isinstance(number_format, str)
    code = f"<numFmt numFmtId=\"164\" formatCode='{number_format}'/>" if own else ""
    parts = {
        "xl/workbook.xml": f'<workbook {MAIN} xmlns:r="r">'
        '<sheets><sheet name="s" r:id="a"/></sheets>'
        f'<calcPr fullCalcOnLoad="{int(recalculate)}"/></workbook>',
        "xl/_rels/workbook.xml.rels": "<Relationships>"
        '<Relationship Id="a" Target="s.xml"/></Relationships>',
        "xl/s.xml": f"<worksheet {MAIN}><sheetData>{body}</sheetData>"
        f"<mergeCells>{merged}</mergeCells></worksheet>",
        "xl/styles.xml": f'<styleSheet {MAIN}><numFmts>{code}</numFmts><cellXfs><xf numFmtId="0"/>'
        f'<xf numFmtId="{164 if own else number_format}"/></cellXfs></styleSheet>',
    }

    def write(path):
        with zipfile.ZipFile(path, "w") as archive:
            for name, text in parts.items():
                archive.writestr(name, text)

    return write
