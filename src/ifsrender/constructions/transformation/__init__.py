"""`transformation`: from one masked IFS of an interval to another, by addresses."""
