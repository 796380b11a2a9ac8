"""What a `Survey` is: its women, births, design and doubts. Reading one is `fertlib.io`'s job."""
