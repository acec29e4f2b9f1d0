"""A run as JUnit XML: a test case for each check."""

from xml.etree import ElementTree

from tcon_flow.files.xml_text import xml_text
from tcon_flow.results.result import RunResult


def junit_xml(result: RunResult) -> str:
    name = f"tcon.{result.simulator}"
    counts = {
        "tests": str(len(result.checks)),
        "failures": str(sum(check.mismatches > 0 for check in result.checks)),
        "errors": "0",
    }
    idle = [check for check in result.checks if not (check.comparisons or check.mismatches)]
    root = ElementTree.Element("testsuites", counts)
    suite = ElementTree.SubElement(root, "testsuite", counts, name=name, skipped=str(len(idle)))
    for check in result.checks:
        case = ElementTree.SubElement(
            suite, "testcase", classname=name, name=check.name, assertions=str(check.comparisons)
        )
        if check in idle:
            ElementTree.SubElement(case, "skipped", message="the run stopped before it")
        if check.mismatches:
            lines = [*map(str, check.first), f"{check.mismatches:,} in all"]
            failure = ElementTree.SubElement(case, "failure", message=lines[0])
            failure.text = "\n".join(lines + [f"Replay: {result.replay}"] * bool(result.replay))
    return xml_text(root)
