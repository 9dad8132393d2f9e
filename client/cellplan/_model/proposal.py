"""The answer to whether cells would help a shop, and which."""

from dataclasses import dataclass

from cellplan._model import proposal_summary
from cellplan._model.proposal_fields import Design, ProposalFields


@dataclass(frozen=True, slots=True, kw_only=True, repr=False)
class Proposal(ProposalFields):
    """Cells proposed from the routings alone, with the analysis behind them."""

    @property
    def design(self) -> Design:
        """The chosen one."""
        return self.designs[self.chosen]

    def summary(self) -> str:
        """The answer in plain words, a sentence or two a line. The wording may change."""
        warnings = [f"Warning: {message}" for message in proposal_summary.cautions(self)]
        return "\n".join([*proposal_summary.sentences(self), *warnings])

    def __repr__(self) -> str:
        design = self.design
        return (
            f"<Proposal: cells would {'help' if self.cells_help else 'not help'}, "
            f"{proposal_summary.name(design)}, {design.trips_between:,.0f} trips between cells, "
            f"{proposal_summary.share(design.one_cell_share)} of orders in one cell>"
        )
