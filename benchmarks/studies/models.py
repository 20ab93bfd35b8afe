"""Rao et al.'s Tables 1 and 2, and Pasquini and Rego's ping-pong and baseball."""

from statistics import mean

from harness.bench import median, ratio

from .lab import MODELLED, Lab, middle, table, verdicts

FOUR_WORKSTATIONS = "--cluster paper --workers 4"
CUSTOMERS = (20_000, 40_000, 80_000, 100_000)

# Servers, mean service time, and the paper's waiting times under Time Warp on 2 LPs.
QUEUES = {
    "Table 1": (9, 150, (17768, 35144, 70298, 87685)),
    "Table 2": (7, 100, (108.7, 109.1, 108.4, 108.2)),
}


def queue_row(lab: Lab, name: str, customers: int, published: float) -> list[str]:
    def runs(engine: str) -> list[dict]:
        options = f"--engine {engine} --workers 2 --customers {customers}"
        config = lab.folder / f"{name}.config"
        return [lab.model("queue", options, "--config", config, "--seed", 1 + seed) for seed in range(lab.pairs)]

    exact, loose = runs("timewarp"), runs("notime")
    ours, rough = (mean(run["results"]["mean_time_in_system"] for run in each) for each in (exact, loose))
    return [
        f"{name}, {customers:,}",
        f"{published:,}",
        f"{ours:,.1f} ({ours / published - 1:+.1%})",
        f"{rough:,.1f} ({rough / ours - 1:+.1%})",
        f"{ratio(exact, loose):.1f}×",
        f"{median(exact, 'megabytes'):.0f} / {median(loose, 'megabytes'):.0f}",
    ]


def models(lab: Lab) -> None:
    """the queueing tables of Rao et al., and the protocol comparisons of Pasquini and Rego"""
    for name, (servers, service, _) in QUEUES.items():
        config = f"servers = {servers}\narrivals = poisson 15\nservice = normal {service} 15\n"
        (lab.folder / f"{name}.config").write_text(config)
    table(
        "Time in the system",
        ["Customers", "Rao et al.", "Time Warp", "notime (from Time Warp)", "notime's speed", "Peak MB"],
        (
            queue_row(lab, name, customers, published)
            for name, (_, _, waits) in QUEUES.items()
            for customers, published in zip(CUSTOMERS, waits)
        ),
    )

    def protocols(claim: str, model: str, options: str) -> tuple[str, bool, str]:
        rows = lab.sweep(f"{model}{options.split()[-1]}", model, f"{FOUR_WORKSTATIONS} --protocol ftwp,wtp {options}")
        time, events = (
            middle(rows, column, protocol="wtp") / middle(rows, column, protocol="ftwp")
            for column in (MODELLED, "executed_events")
        )
        return claim, time > 1, f"It takes {time:.2f} times as long, with {events:.2f} times the events."

    verdicts(
        "The warp token against flow control",
        [
            protocols("WTP is slower on ping-pong (4.4 times)", "pingpong", "--events 1000"),
            *(
                protocols(f"WTP is slower on baseball of size {size} (1.75 times)", "baseball", f"--size {size}")
                for size in (8, 12)
            ),
        ],
    )
