"""Loading files: lenient, reported and repeatable, whatever the format.

`importer` takes a file's items, a batch at a time, through two steps.

1. Plan. The `planning` package works out a `Plan` of changes as the acting user, seeing only what
   they see, and with no write lock. A preview is the plan, shown.
2. Apply. `applying` saves or proposes a plan in one short transaction, under the rules of a direct
   edit, and only if all is still as the plan saw it. Otherwise the items are planned again.
"""
