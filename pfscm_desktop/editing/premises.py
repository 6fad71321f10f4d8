"""What a comparison or a sweep was made from, so that an edit can mark it as out of date."""

from dataclasses import dataclass

from pfscm_desktop.editing.workspace import Workspace
from pfscm_engine import Keep, Network
from pfscm_engine.data.scenarios.change import changes_of, is_base, scenario_names
from pfscm_engine.data.scenarios.differences import same_inputs


@dataclass(frozen=True, eq=False)
class Premises:
    network: Network
    keep: Keep | None

    @classmethod
    def of(cls, workspace: Workspace) -> "Premises":
        return cls(workspace.network, workspace.keep)

    def hold(self, workspace: Workspace, *scenarios: str | None) -> bool:
        """Whether the base, the kept months and these scenarios are still as they were."""
        now = workspace.network
        if self.keep is not workspace.keep or not same_inputs(self.network, now):
            return False
        names, own = scenario_names(now), (name for name in scenarios if name and not is_base(name))
        return all(name in names and changes_of(now, name) == changes_of(self.network, name) for name in own)
