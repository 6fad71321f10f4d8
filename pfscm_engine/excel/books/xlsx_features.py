"""Finds the labels, protection and settings of an .xlsx file that a save would not write back."""

import re
from collections.abc import Iterator, Mapping
from xml.etree.ElementTree import Element, fromstring

from pfscm_engine.data.schema import Choice, Number
from pfscm_engine.data.sheets import SETTINGS, SHEETS
from pfscm_engine.excel.books.package import YES, Package

LABEL = "a sensitivity label"

_OUR_PROPERTY = "PFSCM "
_LABEL_PROPERTY = re.compile("MSIP_Label_|Sensitivity$|bj[A-Z]|Titus", re.IGNORECASE)
_BOOKKEEPING_PROPERTY = re.compile(
    "(?:ContentTypeId|MediaServiceImageTags|ComplianceAssetId|TriggerFlowInfo|TemplateUrl|Order|xd_.*|_dlc_.*"
    "|_ExtendedDescription|_SourceUrl|_SharedFileIndex|AppVersion|DocSecurity|HyperlinksChanged|LinksUpToDate"
    "|ScaleCrop|ShareDoc|KSO.*|ICV)$"
)
"""SharePoint, LibreOffice and WPS add these unasked."""
_TYPED_PROPERTIES = ("title", "subject", "keywords", "description", "category", "contentStatus")
_PARTS = {
    "docMetadata/LabelInfo.xml": LABEL,
    "_xmlsignatures/origin.sigs": "a digital signature",
    "xl/revisions/revisionHeaders.xml": "tracked changes",
    "xl/xmlMaps.xml": "XML maps",
    "customUI/customUI.xml": "a custom ribbon",
    "customUI/customUI14.xml": "a custom ribbon",
}
_ELEMENTS = {
    "protectedRange": "sheet protection",
    "brk": "print settings",
    "hyperlink": "hyperlinks",
    "conditionalFormatting": "conditional formats",
    "sparklineGroup": "sparklines",
    "scenario": "Scenario Manager's scenarios",
    "customSheetView": "custom views",
    "control": "form controls",
}
_KINDS = [column.kind for column in (*SETTINGS, *(column for sheet in SHEETS.values() for column in sheet.columns))]
_OUR_WORDS = {word for kind in _KINDS if isinstance(kind, Choice | Number) for word in kind.words}


def file_features(package: Package, workbook_part: str, properties: Mapping[str, str]) -> list[str]:
    """Lists what the file as a whole holds, each to follow "It holds". A label comes first."""
    found = [LABEL] * any(map(_LABEL_PROPERTY.match, properties))
    found += [what for part, what in _PARTS.items() if part in package]
    for name, element in _elements(package, workbook_part):
        if name in ("workbookProtection", "fileSharing") and _protects(element):
            found.append("workbook protection")
        elif name == "definedName" and element.get("name", "").startswith("_xlnm.Print_"):
            found.append("print areas or print titles")
    typed = [name for name, element in _elements(package, "docProps/core.xml") if (element.text or "").strip()]
    names = [name for name in typed if name in _TYPED_PROPERTIES]
    names += [
        name
        for name in properties
        if not (name.startswith(_OUR_PROPERTY) or _LABEL_PROPERTY.match(name) or _BOOKKEEPING_PROPERTY.match(name))
    ]
    return found + [f'the document property "{name}"' for name in names]


def sheet_features(package: Package, sheet_part: str, properties: Mapping[str, str]) -> Iterator[str]:
    """Yields what a sheet holds besides its cells."""
    saved_by_us = any(name.startswith(_OUR_PROPERTY) for name in properties)
    for name, element in _elements(package, sheet_part):
        if name in _ELEMENTS:
            yield _ELEMENTS[name]
        elif name == "sheetProtection" and element.get("sheet") in YES:
            yield "sheet protection"
        elif name == "headerFooter" and "".join(element.itertext()).strip():
            yield "a header or footer"
        elif element.get("orientation") == "landscape" or element.get("fitToPage") in YES:
            yield "print settings"
        elif element.get("outlineLevelRow", "0") != "0" or element.get("outlineLevel", "0") != "0":
            yield "grouped rows or columns"
        elif name == "dataValidation" and not (saved_by_us and _is_like_our_validation(element)):
            yield "validation rules"


def _protects(element: Element) -> bool:
    """Some programs write the element with nothing switched on."""
    return any(value in YES or re.search("(?i)password|hashValue", key) for key, value in element.attrib.items())


def _is_like_our_validation(rule: Element) -> bool:
    """Judges by form, since Excel moves a rule's range as rows are added, and releases word their messages anew."""
    kind, source = rule.get("type", "none"), "".join(rule[0].itertext()).strip() if len(rule) else ""
    if kind == "list":
        return bool(re.match(r"OFFSET\(|'?Lists'?!", source)) or set(source.strip('"').split(",")) <= _OUR_WORDS
    if kind in ("whole", "decimal"):
        return bool(rule.get("error")) and not rule.get("errorTitle")
    return kind == "none"


def _elements(package: Package, part: str) -> Iterator[tuple[str, Element]]:
    """Yields each element of a part with its name. A sheet's cells are cut out unparsed, for speed."""
    if part not in package:
        return
    with package.open(part) as stream:
        xml = stream.read()
    if (cells := re.search(rb"<((?:\w+:)?sheetData>)", xml)) and (end := xml.rfind(b"</" + cells[1])) > 0:
        xml = xml[: cells.end()] + xml[end:]
    for element in fromstring(xml).iter():
        yield element.tag.rpartition("}")[2], element
