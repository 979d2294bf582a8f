"""`peal verify` beside SPIN. That has a script of its own, which prints the table."""
from .session import ROOT, Figures, Session


def measure(session: Session) -> str:
    return session.run(ROOT / "bench" / "spin" / "run", session.peal, *["--brief"] * session.brief)


def present(table: str) -> Figures:
    return Figures({"spin": table})
