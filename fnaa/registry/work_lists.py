"""Whose share of a list of things to put right a user is shown."""

from fnaa.registry.permissions import Actor, Operation
from fnaa.store.visibility import NOTHING, Viewer


def is_kept_to_own(
    actor: Actor, resources: list[str], direct: Operation, proposing: Operation
) -> bool:
    """Whoever works on their institution's records gets its share, though they may propose more."""

    def may(who: Actor, *operations: Operation) -> bool:
        return who.may(*(operation.on(name) for operation in operations for name in resources))

    if may(actor, direct, Operation.DECIDE, Operation.VALIDATE) and may(actor, direct, proposing):
        return False
    return may(actor.at_home, direct) or not may(actor, proposing)


def viewer_of_own(actor: Actor) -> Viewer:
    """Sees none but the records that the actor's institution maintains."""
    return NOTHING.with_own(actor.institution, actor.viewer.at(actor.institution))
