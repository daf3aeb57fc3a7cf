"""The parsers that several formats share: delimited text, JSON, XML and the like."""
