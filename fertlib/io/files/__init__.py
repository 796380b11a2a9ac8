"""Opening a file, however it is packed or encoded, as a `Table` that knows nothing of surveys."""
