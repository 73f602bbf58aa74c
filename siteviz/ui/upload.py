"""A file control. Files travel in pieces, because one large message would close the connection."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

import traitlets

from siteviz.io.text import FileContent
from siteviz.limits import MAX_FILE_BYTES
from siteviz.ui.appearance import ControlWidget
from siteviz.ui.assets import module_text
from siteviz.ui.controls import Control


class UploadWidget(ControlWidget):
    """Gathers the pieces that static/upload.js sends. `value` is a tuple of whole files."""

    _esm = module_text("upload.js")
    label = traitlets.Unicode().tag(sync=True)
    multiple = traitlets.Bool().tag(sync=True)
    limit = traitlets.Int(MAX_FILE_BYTES).tag(sync=True)
    names = traitlets.List(traitlets.Unicode()).tag(sync=True)
    value = traitlets.Tuple()

    def __init__(self, **traits: Any) -> None:
        super().__init__(**traits)
        self._received = bytearray()
        self.on_msg(self._receive)

    def _receive(self, _widget: Any, message: dict[str, Any], buffers: list[bytes]) -> None:
        if "files" in message:
            files, start = [], 0
            for name, size in message["files"]:
                files.append(FileContent(str(name), bytes(self._received[start : start + size])))
                start += size
            self._received = bytearray()
            self.value = tuple(files)
        else:
            self._received[message["offset"] :] = buffers[0]
            self.send({"received": message["offset"]})

    @traitlets.observe("value")
    def _show_names(self, _change: Any) -> None:
        self.names = [file.name for file in self.value]


@dataclass(frozen=True, eq=False)
class Upload(Control):
    """A file from the user's computer, as a `FileContent` or None. With `multiple`, a tuple of them."""

    _: KW_ONLY
    multiple: bool = False

    def widget(self) -> Any:
        return UploadWidget(label=self.label, multiple=self.multiple)

    def read(self, widget: Any) -> Any:
        return widget.value if self.multiple else next(iter(widget.value), None)

    def write(self, widget: Any, value: Any) -> None:
        widget.value = self._files(value)

    def describe(self, value: Any) -> str:
        return f"{self.label}: {', '.join(file.name for file in self._files(value)) or 'none'}"

    @staticmethod
    def _files(value: Any) -> tuple[FileContent, ...]:
        return (value,) if isinstance(value, FileContent) else tuple(value or ())
