"""Why a record was matched. The queue of duplicates stores each reason as its English."""

from fnaa.messages import Message, by_english

REASONS = by_english(
    Message("same name"),
    Message("same identifier"),
    Message("same identifier, other name"),
    Message("similar spelling"),
    Message("one name within the other"),
    Message("shared words"),
    Message("begins differently"),
    Message("different order"),
    Message("one word only"),
    Message("different qualifiers"),
    Message("dates agree"),
    Message("dates nearly agree"),
    Message("dates overlap"),
    Message("dates differ"),
    Message("other entity type"),
    Message("acronym"),
)


def worded(reasons: list[str]) -> list[str]:
    return [REASONS.get(reason, reason) for reason in reasons]
