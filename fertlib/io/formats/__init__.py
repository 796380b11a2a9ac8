"""One reader for each kind of file, and for the dictionaries and labels that come with it."""
