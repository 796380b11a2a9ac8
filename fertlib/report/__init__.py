"""Running the notebooks, and writing them out as a folder of pages, tables and figures."""
