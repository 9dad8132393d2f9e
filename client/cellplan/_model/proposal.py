"""The answer to whether cells would help a shop, and which."""

from dataclasses import dataclass

from cellplan._model.proposal_fields import Design, ProposalFields


@dataclass(frozen=True, slots=True, kw_only=True, repr=False)
class Proposal(ProposalFields):
    """Cells proposed from the routings alone, with the analysis behind them."""

    @property
    def design(self) -> Design:
        """The chosen one."""
        return self.designs[self.chosen]
