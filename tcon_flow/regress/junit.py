"""The regression as JUnit XML: a suite for each test file, a case for each job."""

from itertools import groupby
from xml.etree.ElementTree import Element, SubElement

from tcon_flow.files.xml_text import xml_text
from tcon_flow.regress.outcome import Outcome


def junit_xml(outcome: Outcome) -> str:
    root = Element("testsuites", name="tcon regress", time=f"{outcome.seconds:.3f}")
    for file, results in groupby(outcome.results, lambda each: each.job.name.partition(".")[0]):
        suite = SubElement(root, "testsuite", name=file)
        for result in results:
            job = result.job
            name = f"{job.name.partition('.')[2]} (seed {job.seed}, {job.simulator})"
            case = SubElement(suite, "testcase", classname=file, name=name)
            case.set("time", f"{result.seconds:.3f}")
            if result.failure:
                kind = "error" if result.tool_failed else "failure"
                text = f"{result.failure}\n\nReplay: {outcome.replay.command(job)}"
                SubElement(case, kind, message=result.headline).text = text
    # So that a reader of this file alone cannot take a failed regression for a passed one.
    if problems := outcome.problems():
        suite = SubElement(root, "testsuite", name="regression")
        for problem in problems:
            case = SubElement(suite, "testcase", classname="regression", name=problem, time="0")
            SubElement(case, "failure", message=problem)
    for element in (root, *root):
        for count, tag in (("tests", "testcase"), ("failures", "failure"), ("errors", "error")):
            element.set(count, str(len(list(element.iter(tag)))))
    return xml_text(root)
