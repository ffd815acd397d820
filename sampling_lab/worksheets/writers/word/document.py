"""A Word file, with a section for each booklet so that each has its own footer."""

import io

import docx
from docx.document import Document
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn

from sampling_lab.worksheets.archives import without_dates
from sampling_lab.worksheets.paper.items import MARGIN, Booklet, Printout
from sampling_lab.worksheets.writers import pictures
from sampling_lab.worksheets.writers.characters import printable
from sampling_lab.worksheets.writers.word.body import TAB, Body
from sampling_lab.worksheets.writers.word.markup import paragraph, runs, twips
from sampling_lab.worksheets.writers.word.styles import add_styles

_PIXELS_PER_INCH = 400
_NAMESPACES = nsdecls("w", "r", "m")
_WORD_2013 = "15"  # any earlier, and Word opens the file in its compatibility mode


def write(printout: Printout) -> bytes:
    document = docx.Document()
    _describe(document, printout)
    add_styles(document, printout.paper)
    images = pictures.images(printout.pictures, _PIXELS_PER_INCH)
    writer = Body(document.part, printout.paper.text_width, images)
    pieces = []
    for number, booklet in enumerate(printout.booklets, start=1):
        section = _section(document, printout, booklet)
        if number < len(printout.booklets):
            ending = paragraph("", "Gap", section)
        else:
            ending = paragraph("", "Gap") + section
        pieces += [writer.booklet(booklet), ending]
    body = parse_xml(f"<w:body {_NAMESPACES}>{''.join(pieces)}</w:body>")
    document.element.body[:] = list(body)
    result = io.BytesIO()
    document.save(result)
    document.element.body.clear()  # hundreds of megabytes, which would wait for the collector
    return without_dates(result.getvalue())


def _describe(document: Document, printout: Printout) -> None:
    properties = document.core_properties
    properties.title, properties.author, properties.comments = printable(printout.title), "", ""
    package = document.part.package
    for key, relationship in list(package.rels.items()):
        if relationship.reltype == RELATIONSHIP_TYPE.THUMBNAIL:  # a picture of the empty template
            del package.rels[key]
    for setting in document.settings.element.iter(qn("w:compatSetting")):
        if setting.get(qn("w:name")) == "compatibilityMode":
            setting.set(qn("w:val"), _WORD_2013)


def _section(document: Document, printout: Printout, booklet: Booklet) -> str:
    footer, footer_id = document.part.add_footer_part()  # type: ignore[no-untyped-call]
    page = f'<w:fldSimple w:instr="PAGE">{runs("1")}</w:fldSimple>'
    line = paragraph(runs(booklet.footer) + TAB + runs("Page ") + page, "Footer")
    footer.element[:] = list(parse_xml(f"<w:ftr {_NAMESPACES}>{line}</w:ftr>"))
    paper = printout.paper
    margins = " ".join(f'w:{side}="{twips(MARGIN)}"' for side in ("top", "right", "bottom", "left"))
    return (
        f'<w:sectPr><w:footerReference w:type="default" r:id="{footer_id}"/>'
        f'<w:type w:val="{"oddPage" if printout.two_sided else "nextPage"}"/>'
        f'<w:pgSz w:w="{twips(paper.width)}" w:h="{twips(paper.height)}"/>'
        f'<w:pgMar {margins} w:header="540" w:footer="540" w:gutter="0"/>'
        '<w:pgNumType w:start="1"/></w:sectPr>'
    )
