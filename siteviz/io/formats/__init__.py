"""File formats. A motion's reader returns a `RawRecord`, or None if the file is not in its format."""
