"""What many workers would gain on one design."""

from .lab import MODELLED, Lab, middle, table

WORKERS = ["8", "64", "1024"]
CLUSTERS = ["office", "datacentre"]


def scaling(lab: Lab) -> None:
    """the modelled gains of slices of time on 8, 64 and 1,024 workers, for --design or else s38417"""
    netlist, *options = lab.design or [str(lab.iscas("s38417").resolve()), "--random", "200000"]
    grid = f"--partition time --cluster {','.join(CLUSTERS)} --workers {','.join(WORKERS)}"
    rows = lab.sweep("scaling", netlist, grid, *options)

    def cell(cluster: str, workers: str) -> str:
        alone = middle(rows, MODELLED, run="baseline", cluster=cluster)
        limit = next(row["limit"] for row in rows if (row["cluster"], row["workers"]) == (cluster, workers))
        return f"{alone / middle(rows, MODELLED, cluster=cluster, workers=workers):.1f}×, {limit}"

    table(
        "Modelled gain over the sequential engine, and its limit",
        ["Cluster", *(f"{workers} workers" for workers in WORKERS)],
        ([cluster, *(cell(cluster, workers) for workers in WORKERS)] for cluster in CLUSTERS),
    )
