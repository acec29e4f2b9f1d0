"""A pytest item for each job. It runs in a process of its own, as under `tcon regress`."""

import argparse
from dataclasses import replace
from pathlib import Path

import pytest

from tb.catalog import SUITES, Case
from tb.user_tests import module_name
from tcon_flow.files.output import OutputFolder
from tcon_flow.options.regress import add_regress_arguments, selection_from
from tcon_flow.regress.jobs import Job
from tcon_flow.regress.local import Runners
from tcon_flow.regress.replay import Replay
from tcon_flow.regress.selection import Selection
from tcon_spec.errors import TconError

_SHARED = pytest.StashKey[tuple[Selection, Runners]]()


class JobItem(pytest.Item):
    case: Case
    job: Job

    def runtest(self) -> None:
        selection, runners = _shared(self.config)
        result = runners.run(self.job)
        out = Path(self.config.invocation_params.dir, self.config.getoption("tcon_out"))
        # Only this job's files are replaced, so pytest-xdist's workers can share `out`.
        if result.files or (out / self.job.folder).exists():
            folder = OutputFolder.prepare(out / self.job.folder, owner="regress")
            for name, content in result.files.items():
                folder.write(name, content)
        if result.failure:
            replay = Replay(out, selection.options).command(result)
            lines = result.failure, f"Files:  {out / self.job.folder}", f"Replay: {replay}"
            pytest.fail("\n".join(lines), pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, self.case.function.__code__.co_firstlineno - 1, self.name


def items_for(collector: pytest.Collector, name: str, cases: list[Case]) -> list[pytest.Item]:
    """A case that `tcon regress` would leave out is skipped, with the reason."""
    selection, _ = _shared(collector.config)
    items: list[pytest.Item] = []
    for case in (member for each in cases for member in selection.members(each)):
        title = f"{name}[{case.variant}]" if case.variant else name
        item = JobItem.from_parent(collector, name=title)
        item.case = case
        if reason := _reason_to_skip(case, selection):
            item.add_marker(pytest.mark.skip(reason=reason))
        else:
            module = module_name(Path(case.function.__code__.co_filename))
            item.job = replace(selection.job(case, selection.seed), address=f"{module}:{case.name}")
        items.append(item)
    return items


def _reason_to_skip(case: Case, selection: Selection) -> str | None:
    if SUITES.index(case.suite) > SUITES.index(selection.suite):
        return f"It needs --tcon-suite {case.suite}."
    if not selection.can_simulate(case):
        return f"It runs only on {' or '.join(case.simulators)}."
    return selection.obstacle(case)


def _shared(config: pytest.Config) -> tuple[Selection, Runners]:
    if _SHARED not in config.stash:
        parser = argparse.ArgumentParser(exit_on_error=False)
        add_regress_arguments(parser)
        given = {
            key: config.getoption(f"tcon_{key}") for key in ("suite", "seed", "simulator", "rtl")
        }
        words = [f"--{key}={value}" for key, value in given.items() if value]
        words += ["--waves"] * config.getoption("tcon_waves")
        try:
            config.stash[_SHARED] = selection_from(parser.parse_args(words)), (runners := Runners())
        except (argparse.ArgumentError, TconError) as error:
            pytest.exit(str(error).replace("--", "--tcon-", 1), pytest.ExitCode.USAGE_ERROR)
        config.add_cleanup(runners.close)
    return config.stash[_SHARED]
