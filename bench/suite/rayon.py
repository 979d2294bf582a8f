"""Fork and join beside Rayon, if Rust and that crate are here."""
import shutil
from pathlib import Path

from .manual import table
from .race import Contender, race
from .session import Failure, Figures, Session, run, say
from .workloads import PEAL, PEAL_1, PEERS, Results, lead, milliseconds, prepare, show_lead

WORKLOADS = "fork_join", "fine_forks"
RAYON, RAYON_1 = "Rayon", "Rayon, 1 thread"
DEBIAN_CRATES = Path("/usr/share/cargo/registry")


def build(session: Session) -> Path | None:
    """With Debian's crate, or else one that cargo has already. Nothing is downloaded."""
    folder = session.folder / "rayon-peer"
    shutil.copytree(PEERS / "rayon", folder, dirs_exist_ok=True)
    options: list[object] = ["--quiet", "--offline", "--manifest-path", folder / "Cargo.toml"]
    if any(DEBIAN_CRATES.glob("rayon-1*")):
        options += ["--config", 'source.crates-io.replace-with="debian"',
                    "--config", f'source.debian.directory="{DEBIAN_CRATES}"']
    try:
        run("cargo", "generate-lockfile", *options)
    except Failure:
        return None
    run("cargo", "build", "--release", "--target-dir", folder / "target", *options)
    return folder / "target" / "release" / "peer"


def measure(session: Session) -> Results:
    peer = build(session)
    if not peer:
        say("skipped: it needs cargo and the crate rayon, which is Debian's librust-rayon-dev")
        return {}
    results = {}
    for title in WORKLOADS:
        job = prepare(session, title)
        results[title] = race(session, {
            PEAL: job.peal(), PEAL_1: job.peal("--workers", 1),
            RAYON: Contender([peer, job.size]),
            RAYON_1: Contender([peer, job.size], {"RAYON_NUM_THREADS": "1"}),
        }, job.answer)
    return results


def present(results: Results) -> Figures:
    if not results:
        return Figures({})
    return Figures({"rayon": table(
        ["ms", PEAL, PEAL_1, RAYON, RAYON_1, "Rayon ÷ Peal"],
        ([f"`{title}`", *milliseconds(records), show_lead(lead(records, RAYON, RAYON_1))]
         for title, records in results.items()))})
