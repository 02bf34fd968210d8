"""IFStile's .aifs files: blocks of definitions, among which are equations for sets."""
