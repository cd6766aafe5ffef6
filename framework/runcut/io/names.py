"""File names that some system refuses."""

import re

_DEVICES = re.compile(r"(?:con|prn|aux|nul|conin\$|conout\$|(?:com|lpt)[\d¹²³])(?:\..*)?", re.IGNORECASE)


def is_device_name(name: str) -> bool:
    """Whether Windows takes the name for a device, as it does `con` and `nul.txt`."""
    return bool(_DEVICES.fullmatch(name))
