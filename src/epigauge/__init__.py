"""Outbreak analysis: from a file of cases to a report.

    import epigauge as eg
    counts = eg.read_counts("cases.csv", region="Greece")
    rt = eg.rt(counts, serial_interval=eg.Gamma(mean=4.7, sd=2.9))
    rt.table, rt.notes, eg.plot(rt)

The public names are in `__init__.pyi`. Each is imported on first use, so the command starts fast.
"""

import lazy_loader

__version__ = "0.1.0"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
