"""The main job: files in; a page, its tables and its settings out."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
from altair.utils.schemapi import debug_mode

from epigauge.core.distributions import Distribution, Parametric
from epigauge.core.errors import InputError, UnsuitedDataError
from epigauge.core.notes import Note
from epigauge.readers.options import ReadOptions, checked
from epigauge.readers.sources import Source, as_sources
from epigauge.report.page import Page
from epigauge.report.run import Run
from epigauge.report.section import NeedsInputError, Section
from epigauge.report.sections import SECTIONS
from epigauge.report.settings import Analysis, load_analysis
from epigauge.reproduction.rt import choose_method
from epigauge.writers.distributions import distribution_file
from epigauge.writers.files import write_files
from epigauge.writers.tables import to_csv


@dataclass(frozen=True)
class Report:
    """A report that has been written: where its page is, and what it says."""

    path: Path
    findings: tuple[str, ...]
    tables: Mapping[str, pd.DataFrame]
    notes: tuple[Note, ...]
    left_out: Mapping[str, str]

    def __repr__(self) -> str:
        return "\n".join([*self.findings, f"Report: {self.path}"])


def write_report(
    source: Source, output: str | os.PathLike[str] | None = None, **settings: Any
) -> Report:
    """Run every analysis that the inputs allow, and write `report.html` in the folder `output`.

    `source` is a path or a frame, a list of them, or an `analysis.toml`, whose folder is then the
    default output. `settings` are the keys of that file, and the options of `read_counts`.
    """
    sources = as_sources(source)
    paths = [os.fspath(s) if isinstance(s, str | os.PathLike) else "-" for s in sources]
    toml = next((Path(path) for path in paths if path.lower().endswith(".toml")), None)
    if toml and len(sources) > 1:
        raise InputError(f"{toml} lists its own inputs. Give it alone, or add the others to it.")
    if output is None and toml is None:
        raise InputError("Say where the report goes with -o FOLDER.")
    folder = toml.parent if output is None and toml else Path(output or "")
    if folder.is_file() or folder.suffix.lower() == ".html":
        raise InputError(f"-o {folder}: give a folder; report.html and its tables go inside.")
    stored = load_analysis(toml) if toml else Analysis(inputs=paths)
    changes, table, files = _as_stored(settings, folder)
    analysis = stored.updated(changes)
    if toml and toml.resolve() == (folder / "analysis.toml").resolve():
        if analysis != stored:
            raise InputError(
                f"These options differ from {toml}, which would no longer repeat the report beside "
                "it. Edit that file, or write elsewhere with -o FOLDER."
            )
    else:
        files[folder / "analysis.toml"] = analysis.to_toml(folder).encode()
    run = Run(analysis, analysis.inputs if toml else sources, table)
    return write_page(
        build_page(run),
        folder,
        files,
        [name for name in analysis.files() if Path(name) not in files or not table],
        paths,
    )


def _as_stored(
    settings: dict[str, Any], folder: Path
) -> tuple[dict[str, Any], dict[str, Distribution], dict[Path, bytes]]:
    """Keywords as the file has them; and any tables of days, with the files that keep them."""
    changes = {k: os.fspath(v) if isinstance(v, os.PathLike) else v for k, v in settings.items()}
    reading = {
        name: changes.pop(name) for name in list(changes) if name in ReadOptions.__annotations__
    }
    changes["read"] = {**changes.get("read", {}), **checked(reading)}
    changes["rt"] = estimator = dict(changes.get("rt", {}))
    if "delay" in changes:
        estimator["delay"] = changes.pop("delay")
    if "method" not in estimator and (
        own := estimator.keys() & {"window", "prior_mean", "prior_sd", "rolling"}
    ):
        estimator["method"] = choose_method(None, set(own) - {"rolling"} or own)
    tables: dict[str, Distribution] = {}
    files = {}
    for group, name in ((changes, "serial_interval"), (estimator, "delay")):
        given = getattr(group.get(name), "distribution", group.get(name))
        if isinstance(given, Parametric):
            group[name] = given.spec
        elif isinstance(given, Distribution):
            path = folder / f"{name}.toml"
            group[name], tables[name], files[path] = (
                str(path),
                given,
                distribution_file(given, path),
            )
    return changes, tables, files


def build_page(run: Run) -> Page:
    """Make each section, or say why it cannot be made."""
    sections: dict[str, Section] = {}
    left_out: dict[str, str] = {}
    for module in SECTIONS:
        try:
            with debug_mode(False):
                section = module.build(run)
        except (NeedsInputError, UnsuitedDataError) as reason:
            left_out[module.TITLE] = str(reason)
            continue
        if section is not None:
            sections[module.TITLE] = section
    region = run.counts.region if run.has_counts else None
    return Page(
        title=run.settings.title or f"Outbreak report{f': {region}' if region else ''}",
        subtitle=(run.linelist or run.counts).summary()
        if run.has_counts
        else "From a contact survey.",
        sections=sections,
        left_out=left_out,
        events=run.events,
        simulated=run.settings.simulated,
        files=[Path(path).name for path in run.settings.inputs if path != "-"],
    )


def write_page(page: Page, folder: Path, files: dict[Path, bytes], *inputs: list[str]) -> Report:
    """Write a page with its tables, and remove the tables that only an earlier page had."""
    tables = {name: t for section in page.sections.values() for name, t in section.tables.items()}
    tables["notes"] = pd.DataFrame(
        {"kind": [n.kind for n in page.notes], "note": map(str, page.notes)}
    )
    path, read = folder / "report.html", [name for names in inputs for name in names]
    earlier = (
        re.findall(r'href="tables/(\w+)\.csv"', path.read_text("utf-8", "ignore"))
        if path.is_file()
        else []
    )
    contents = {folder / "tables" / f"{name}.csv": to_csv(table) for name, table in tables.items()}
    write_files({**contents, **files, path: page.html().encode()}, read)
    kept = {Path(name).resolve() for name in read}
    for stale in (folder / "tables" / f"{name}.csv" for name in set(earlier) - set(tables)):
        if stale.resolve() not in kept:
            stale.unlink(missing_ok=True)
    findings = (*([page.verdict] if page.verdict else []), *page.findings)
    return Report(path, findings, tables, page.notes, page.left_out)
