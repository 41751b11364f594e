"""A clock and a computer that the tests control."""

from dataclasses import replace

from hyrise_advisor.measure import host, meters, repeats, sampling

CALL_NS = 700  # what each call of a kernel takes, whatever its rows


class Clock:
    """Stands in for every clock that a validation reads. It moves only when it is told to."""

    def __init__(self, monkeypatch):
        self.ns = 0
        monkeypatch.setattr(meters, "perf_counter_ns", lambda: self.ns)
        monkeypatch.setattr(sampling, "perf_counter_ns", lambda: self.ns)
        monkeypatch.setattr(repeats, "monotonic", lambda: self.ns / 1e9)

    def advance(self, ns):
        self.ns += ns

    def charging(self, work, ns_a_row):
        """The same pass, which also moves this clock as it runs."""

        def run(start, stop, trace):
            work.run(start, stop, trace)
            self.advance(CALL_NS + (stop - start) * ns_a_row)

        return replace(work, run=run)


def use_small_caches(monkeypatch):
    """Report small caches, so that sweeping them takes next to no time."""
    caches = [host.HostCache("L1", 2**15, 8), host.HostCache("L2", 2**18, 8)]
    monkeypatch.setattr(host, "cache_geometry", lambda: (64, caches))
