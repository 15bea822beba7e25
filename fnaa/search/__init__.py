"""From CQL to a query tree, and from the tree to ranked hits."""
