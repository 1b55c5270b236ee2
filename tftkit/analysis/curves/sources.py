"""Let a function that takes a device take the device's files as well."""

from collections.abc import Iterable
from os import PathLike

from helpers.device import Device
from helpers.errors import KitError
from tftkit.readers import read_device

DeviceOrFiles = Device | str | PathLike[str] | Iterable[str | PathLike[str]]


def as_device(source: DeviceOrFiles) -> Device:
    """The device itself, or the device that a file, a folder or a list of files holds."""
    if isinstance(source, Device):
        return source
    paths = list(source) if isinstance(source, Iterable) and not isinstance(source, str) else [source]
    for path in paths:
        if not isinstance(path, str | PathLike):
            raise KitError(f"give one Device, or a file, a folder or a list of files; got a {type(path).__name__}")
    return read_device(paths)
