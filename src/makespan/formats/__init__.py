"""Where the readers were in earlier releases. Only what pickles refer to is left here."""
