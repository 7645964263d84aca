"""Other systems' files, in and out: the table reader, importers and exporters."""
