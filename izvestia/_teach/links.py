"""Links between notebooks, when only some of them travel together."""

import re
from collections.abc import Mapping

_LINK = re.compile(r"\[([^\[\]]*)\]\((?:[\w.-]+/)*([\w-]+)\.ipynb(?:#[^)]*)?\)")


def retarget(markdown: str, addresses: Mapping[str, str]) -> str:
    """Point each link at its slug's address, and leave plain text where there is none."""
    return _LINK.sub(lambda m: f"[{m[1]}]({addresses[m[2]]})" if m[2] in addresses else m[1], markdown)
