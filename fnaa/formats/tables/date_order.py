"""Whether a column of dates puts the day or the month first, decided once from all of it."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import cached_property

from fnaa.formats.tables.sheets import Row
from fnaa.messages import Message

_NUMERIC = re.compile(r"(?<![\d/.])(\d\d?)([/.-])(\d\d?)\2(\d{4}|\d\d(?!\2))(?!\d)", re.ASCII)
_STATED = re.compile(r"\b(?:(dd?|jj)\W?mm?|mm?\W?(?:dd?|jj))\W?[ya]{2}", re.IGNORECASE)
_DAY_FIRST, _MONTH_FIRST = False, True


def _order_of(found: re.Match[str]) -> bool | None:
    """None where the date could be either, or neither."""
    first, second = int(found[1]), int(found[3])
    if 0 < min(first, second) <= 12 < max(first, second) <= 31:
        return second > 12
    return None


class DateOrder:
    """The table is gone through again only if it turns out to have such dates."""

    def __init__(self, headers: dict[int, str], rows: Iterable[Row]) -> None:
        self.headers, self.rows = headers, rows
        self._decided: dict[int, bool] = {}
        self._news: list[str] = []

    def news(self) -> list[str]:
        """What has been decided since this was last asked, and is worth a word."""
        news, self._news = self._news, []
        return news

    @cached_property
    def _evidence(self) -> dict[int, Counter[bool | None]]:
        found: dict[int, Counter[bool | None]] = {place: Counter() for place in self.headers}
        for _, cells in self.rows:
            for place, counts in found.items():
                if place < len(cells):
                    counts.update(map(_order_of, _NUMERIC.finditer(cells[place])))
        return found

    def apply(self, cells: list[str]) -> None:
        """Rewrites each date that has its month first, so that it cannot be misread later."""
        for place in self.headers:
            if place < len(cells) and _NUMERIC.search(cells[place]):
                if place not in self._decided:
                    self._decided[place] = self._decide(place)
                cells[place] = _rewritten(cells[place], self._decided[place])

    def _decide(self, place: int) -> bool:
        header, counts = self.headers[place], self._evidence[place]
        days, months = counts[_DAY_FIRST], counts[_MONTH_FIRST]
        if days and months:
            self._news.append(_conflict(header, days, months))
            return months > days
        if stated := not (days or months) and _STATED.search(header):
            months = not stated[1]
        elif not (days or months):
            # One person typed the whole table.
            others = sum(self._evidence.values(), Counter())
            months = bool(others[_MONTH_FIRST] and not others[_DAY_FIRST])
        if months:
            self._news.append(
                Message(
                    "The dates in the column {header} were read with the month first, so 11/2/1782 "
                    "is 2 November. If that is wrong, write them as 1782-02-11.",
                    header=header,
                )
            )
        return bool(months)


def _conflict(header: str, days: int, months: int) -> Message:
    return Message(
        "The column {header} mixes two orders: {days} of its dates have the day first, and "
        "{months} the month first. Those that could be either were read with {order}. Check them, "
        "or write them as 1782-02-11.",
        header=header,
        days=days,
        months=months,
        order=Message("the month first") if months > days else Message("the day first"),
    )


def _rewritten(text: str, is_month_first: bool) -> str:
    def rewrite(found: re.Match[str]) -> str:
        month, _, day, year = found.groups()
        if not (is_month_first if (order := _order_of(found)) is None else order):
            return found[0]
        return f"{year}-{month:0>2}-{day:0>2}" if len(year) == 4 else f"{day}/{month}/{year}"

    return _NUMERIC.sub(rewrite, text)
