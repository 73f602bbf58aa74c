"""The version of siteviz, which every report and stored file carries."""

VERSION = "0.2.0"
SIGNATURE = f"siteviz {VERSION}"
