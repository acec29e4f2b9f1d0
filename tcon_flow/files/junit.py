"""The JUnit XML writer for every command."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import groupby
from xml.etree import ElementTree

# A simulator may print characters that XML forbids.
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_COUNTS = {"tests": "testcase", "failures": "failure", "errors": "error", "skipped": "skipped"}


@dataclass(frozen=True)
class JUnitCase:
    suite: str
    name: str
    attributes: Mapping[str, str] = field(default_factory=dict)
    outcome: str = ""  # failure, error or skipped; empty for a pass
    message: str = ""
    details: str = ""


def to_junit(cases: Iterable[JUnitCase], **attributes: str) -> str:
    """Consecutive cases of one suite are grouped."""
    root = ElementTree.Element("testsuites", attributes)
    for name, members in groupby(cases, lambda case: case.suite):
        suite = ElementTree.SubElement(root, "testsuite", name=name)
        for case in members:
            own = {"classname": name, "name": case.name, **case.attributes}
            element = ElementTree.SubElement(suite, "testcase", own)
            if case.outcome:
                outcome = ElementTree.SubElement(element, case.outcome, message=case.message)
                outcome.text = case.details
    for element in (root, *root):
        for count, tag in _COUNTS.items():
            element.set(count, str(len(list(element.iter(tag)))))
    ElementTree.indent(root)
    text = _NOT_XML.sub("\ufffd", ElementTree.tostring(root, encoding="unicode"))
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'
